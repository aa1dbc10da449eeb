import { ApiFailure } from './failure';
import { withWriteKey } from './write-keys';

let urls = 0;
const aWrite = () => ({ method: 'POST', url: `/v1/list${++urls}`, body: { to: 'ann' } });

/** The key that a write is sent with. */
async function keyOf(write, failure) {
  let used;
  await withWriteKey(write, (key) => {
    used = key;
    return failure ? Promise.reject(failure) : Promise.resolve();
  }).catch(() => undefined);
  return used;
}

const LOST = new ApiFailure(0, 'Mailtrail cannot be reached.');

test.each([
  LOST,
  new ApiFailure(504, 'The proxy gave up.'),
  new ApiFailure(429, 'The limit is used up.'),
  new ApiFailure(409, 'A request with this Idempotency-Key is still running.'),
])('a write keeps its key until it has an answer: $message', async (failure) => {
  const write = aWrite();

  const keys = [await keyOf(write, LOST), await keyOf(write, failure), await keyOf(write)];

  expect(new Set(keys).size).toBe(1);
  expect(await keyOf(write)).not.toBe(keys[0]);
});

test('a write that was refused, changed or undone has a new key', async () => {
  const write = aWrite();

  const keys = [
    await keyOf(write, new ApiFailure(409, 'The endpoint is paused.')),
    await keyOf(write, LOST),
    await keyOf({ ...write, body: { to: 'bob' } }, LOST),
    await keyOf({ method: 'DELETE', url: `${write.url}/bob` }),
    await keyOf({ ...write, body: { to: 'bob' } }),
  ];

  expect(new Set(keys).size).toBe(keys.length);
});

test('a lost mail keeps its key past another one, and a lost change does not', async () => {
  const keysAround = async (write) => [
    await keyOf(write, LOST),
    await keyOf({ ...write, body: { to: 'bob' } }),
    await keyOf(write),
  ];

  const [mail, , mailAgain] = await keysAround(aWrite());
  const [change, , changeAgain] = await keysAround({ ...aWrite(), method: 'PATCH' });

  expect([mailAgain === mail, changeAgain === change]).toEqual([true, false]);
});

test('a lost answer says that the write may have been done', async () => {
  await expect(withWriteKey(aWrite(), () => Promise.reject(LOST))).rejects.toThrow(
    /may have been done/,
  );
});

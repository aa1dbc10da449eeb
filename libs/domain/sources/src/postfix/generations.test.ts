import {
  bounced,
  deferred,
  exampleLines,
  expired,
  readBatches,
  readPostfix,
  removed,
  sent,
  submitted,
  syslog,
} from '@mailtrail/testing';
import fc from 'fast-check';

const ANN = 'ann@example.com';
const ID = 'A1B2C3D4E5';
const headers = ({ recipients }) =>
  recipients.map(({ message, status }) => `${message.message_id_header} ${status}`);

test.each([0, 1, 3600])('a queue id used again %i seconds later is another message', async (at) => {
  const read = await readPostfix([
    submitted(ID, { messageId: 'first' }),
    sent(ID, ANN),
    removed(ID),
    submitted(ID, { messageId: 'second', at }),
    bounced(ID, ANN, { at }),
    removed(ID, { at }),
  ]);

  expect(headers(read)).toEqual(['first delivered', 'second bounced']);
});

test('an aborted transaction does not swallow the next message with its id', async () => {
  const aborted = submitted(ID, { messageId: 'aborted' }).slice(0, 2);

  const read = await readPostfix([
    aborted,
    submitted(ID, { messageId: 'next', at: 30 }),
    sent(ID, ANN, { at: 31 }),
  ]);

  expect(headers(read)).toEqual(['next delivered']);
});

test('a notice that takes the id of a message just removed is still a notice', async () => {
  const notice = submitted(ID, { messageId: 'notice', from: '', at: 1 }).slice(1);

  const read = await readPostfix([
    submitted(ID),
    sent(ID, ANN),
    removed(ID),
    notice,
    sent(ID, 'news@shop.example', { at: 1 }),
  ]);

  expect(read.outcomes).toEqual([`${ANN} delivered`]);
});

test.each([
  ['hosts', { host: 'mx2' }],
  ['instances', { instance: 'postfix-out', tag: 'postfix-out/smtp' }],
])('two %s may use one id at the same time', async (_, other) => {
  const read = await readPostfix([
    submitted(ID, { messageId: 'first' }),
    submitted(ID, { messageId: 'second', ...other }),
    sent(ID, ANN),
    bounced(ID, ANN, other),
  ]);

  expect(headers(read)).toEqual(['first delivered', 'second bounced']);
});

test('services of one instance may each have their own syslog name', async () => {
  const [, ...queued] = submitted(ID);

  const read = await readPostfix([
    syslog('postfix-submission/smtpd', `${ID}: client=app[192.0.2.10]`),
    queued,
    sent(ID, ANN, { tag: 'postfix-slow/smtp' }),
  ]);

  expect(headers(read)).toEqual([`${ID}@shop.example delivered`]);
});

test("reading yesterday's file again does not reopen a recipient delivered today", async () => {
  const yesterday = [...submitted(ID), deferred(ID, ANN), deferred(ID, 'bo@example.com')];

  const { recipients } = await readBatches([
    yesterday,
    [sent(ID, ANN, { at: 86_400 })],
    yesterday,
    [expired(ID, { at: 432_000 })],
  ]);

  expect(recipients.map(({ events }) => events.at(-1).type)).toEqual([
    'email.delivered',
    'email.bounced',
  ]);
});

describe('a real log', () => {
  const lines = exampleLines();
  const position = fc.nat(lines.length);
  const eventsOf = async (batches) =>
    (await readBatches(batches)).recipients
      .map(({ emailId, events }) => JSON.stringify([emailId, events]))
      .sort();

  test('gives the same events when cut at every line', async () => {
    expect(await eventsOf(lines.map((line) => [line]))).toEqual(await eventsOf([lines]));
  });

  test('gives the same events when cut anywhere, with each piece going back over some lines', async () => {
    const expected = await eventsOf([lines]);

    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(position, fc.nat(400)), { minLength: 1, maxLength: 12 }),
        async (cuts) => {
          const sorted = [[0, 0], ...cuts.sort(([a], [b]) => a - b)];
          const pieces = sorted.map(([start, back], index) =>
            lines.slice(Math.max(0, start - back), sorted[index + 1]?.[0]),
          );

          expect(await eventsOf(pieces)).toEqual(expected);
        },
      ),
      { numRuns: 12 },
    );
  });

  test('never throws when its lines are damaged and shuffled', async () => {
    const damaged = fc
      .tuple(fc.nat(400), fc.nat(200), fc.nat(20), fc.string({ unit: 'binary', maxLength: 5 }))
      .map(
        ([index, at, length, junk]) =>
          lines[index].slice(0, at) + junk + lines[index].slice(at + length),
      );

    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(damaged, { size: 'medium' }), { maxLength: 4 }),
        async (batches) => {
          const { used, ignored, not_understood } = (await readBatches(batches)).lines;

          expect(used + ignored + not_understood).toBe(batches.flat().length);
        },
      ),
    );
  });
});

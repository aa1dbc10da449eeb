import { startDatabase } from '@mailtrail/testing';
import fc from 'fast-check';
import { Conditions } from './conditions';
import { CursorError, encodeCursor } from './cursor';
import { paginate } from './paginate';

let postgres, database;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
  await database.query('CREATE TABLE items (n int, recorded_xid xid8 DEFAULT era_xact_id())');
});
beforeEach(() => database.query('TRUNCATE items'));
afterAll(() => postgres.stop());

const list = {
  table: 'items',
  where: new Conditions(),
  orderBy: ['n'],
  direction: 'ASC',
  toItem: ({ n }) => n,
};
const page = (request = {}) => paginate(database, list, { limit: 2, ...request });
const add = (numbers, sql = database) =>
  sql.query('INSERT INTO items SELECT unnest($1::int[])', [numbers]);

test('pages go forward and back, and the ends have no cursor beyond them', async () => {
  await add([1, 2, 3, 4, 5]);

  const first = await page();
  const second = await page({ starting_after: first.next_cursor });
  const third = await page({ starting_after: second.next_cursor });

  expect([first.data, second.data, third.data]).toEqual([[1, 2], [3, 4], [5]]);
  expect([first.prev_cursor, third.next_cursor]).toEqual([null, null]);
  expect(await page({ ending_before: third.prev_cursor })).toEqual(second);
  expect(await page({ ending_before: second.prev_cursor })).toEqual(first);
});

test('an empty page has no cursors', async () => {
  expect(await page()).toEqual({
    data: [],
    next_cursor: null,
    prev_cursor: null,
    refresh_cursor: null,
  });
});

test('a refresh finds a row whose transaction began first and committed last', async () => {
  const slow = database.session();
  await slow.query('BEGIN');
  await add([1], slow);
  await add([2]);

  const seen = await page();
  await slow.query('COMMIT');
  await slow.release();

  expect(seen.data).toEqual([2]);
  expect((await page({ ending_before: seen.refresh_cursor })).data).toEqual([1]);
});

test('a walk and then refreshes see every row once, whatever arrives in between', async () => {
  const arrivals = fc.uniqueArray(fc.nat(1000), { minLength: 6, maxLength: 25 });

  await fc.assert(
    fc.asyncProperty(arrivals, fc.infiniteStream(fc.nat(4)), async (numbers, burstSizes) => {
      await database.query('DELETE FROM items');
      const waiting = [...numbers];
      await add(waiting.splice(0, 5));

      let current = await page();
      const seen = [...current.data];
      for (let isWalking = true, isEmpty = false; waiting.length > 0 || !isEmpty || isWalking;) {
        await add(waiting.splice(0, burstSizes.next().value || Number(isEmpty)));
        isWalking &&= current.next_cursor !== null;
        const next = await page(
          isWalking
            ? { starting_after: current.next_cursor }
            : { ending_before: current.refresh_cursor },
        );
        seen.push(...next.data);
        isEmpty = next.data.length === 0;
        if (!isEmpty) current = next;
      }

      expect(seen.sort()).toEqual([...numbers].sort());
    }),
    { numRuns: 15 },
  );
});

test('a refresh goes on when the rest of what it found has been deleted', async () => {
  await add([0]);
  const start = await page();
  await add([1, 2, 3]);
  const partial = await page({ ending_before: start.refresh_cursor });

  await database.query('DELETE FROM items WHERE n = 3');
  await add([4]);

  expect((await page({ ending_before: partial.refresh_cursor })).data).toEqual([4]);
});

test.each([
  'rubbish',
  encodeCursor({ list: 'another', key: ['1'] }),
  encodeCursor({ list: 'items', key: ['1', '2'] }),
  encodeCursor({ list: 'items', key: ["1'; DROP TABLE items"] }),
  encodeCursor({ list: 'items', until: '9:1:' }),
])('the cursor %s is refused', async (starting_after) => {
  await expect(page({ starting_after })).rejects.toThrow(CursorError);
});

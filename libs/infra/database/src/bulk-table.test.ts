import { startDatabase } from '@mailtrail/testing';
import fc from 'fast-check';
import { BulkTable } from './bulk-table';

const table = new BulkTable('things', ['id'], {
  id: 'int',
  name: 'text',
  words: 'text[]',
  detail: 'jsonb',
});

let postgres, database;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
  await database.query(
    'CREATE TABLE things (id int PRIMARY KEY, name text, words text[], detail jsonb)',
  );
});
beforeEach(() => database.query('TRUNCATE things'));
afterAll(() => postgres.stop());

const text = fc.string({
  unit: fc.constantFrom(...'\\\t\n\r",{} .Naü😀', 'NULL', '\\N', '\n\\.\n'),
});
const thing = fc.record({
  name: fc.option(text),
  words: fc.option(fc.array(text)),
  detail: fc.option(fc.record({ note: text }, { noNullPrototype: true })),
});

test('text stays text, in a row and in a list of parameters', () =>
  fc.assert(
    fc.asyncProperty(fc.array(thing, { minLength: 1 }), async (things) => {
      const rows = things.map((each, id) => ({ id, ...each }));
      const words = rows.flatMap((row) => row.words ?? []);
      await database.query('DELETE FROM things');

      await table.insert(database, rows);

      expect(await database.query('SELECT * FROM things ORDER BY id')).toEqual(rows);
      expect(await database.query('SELECT $1::text[] AS words', [words])).toEqual([{ words }]);
    }),
    { numRuns: 50 },
  ));

const many = Array.from({ length: 50_000 }, (_, id) => ({ id, name: 'a name'.repeat(20) }));

test.each([
  ['a NUL', { id: -1, name: '\0' }, 'DataError'],
  ['a key that another copy took first', { id: 0 }, 'OutageError'],
])('a batch with %s stores nothing, and the pool carries on', async (_, bad, name) => {
  const insert = database.transaction((sql) => table.insert(sql, [bad, ...many]));

  await expect(insert).rejects.toMatchObject({ name });
  expect(await database.query('SELECT * FROM things')).toEqual([]);
});

test('a connection that ends in the middle of a batch is an outage', async () => {
  await database.query(
    `CREATE FUNCTION hang_up() RETURNS boolean LANGUAGE sql
       RETURN pg_terminate_backend(pg_backend_pid());
     ALTER TABLE things ADD CHECK (CASE id WHEN 777 THEN hang_up() END)`,
  );

  const insert = database.transaction((sql) => table.insert(sql, many));

  await expect(insert).rejects.toMatchObject({ name: 'OutageError' });
  expect(await database.query('SELECT * FROM things')).toEqual([]);
});

// Migrations make the schema, and entities only describe it. The stack loads every one of them.
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack.stop());

/** `recorded_xid` is left out: TypeORM does not know its type, and only cursors read it. */
const columnsIn = (table) =>
  stack.database.query(
    `SELECT attname AS name, format_type(atttypid, NULL) AS type, NOT attnotnull AS is_nullable,
       atthasdef OR attidentity <> '' AS has_default,
       EXISTS (
         SELECT FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey)
       ) AS is_primary
     FROM pg_attribute
     WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'recorded_xid'`,
    [table],
  );
const byName = (columns) => Object.fromEntries(columns.map((column) => [column.name, column]));

test('every entity has the columns of its table, with their types, defaults and keys', async () => {
  const { entityMetadatas, driver } = stack.database.source;
  const [described, migrated] = [{}, {}];

  for (const { tableName, columns } of entityMetadatas) {
    migrated[tableName] = byName(await columnsIn(tableName));
    described[tableName] = byName(
      columns.map((column) => ({
        name: column.databaseName,
        type: driver.normalizeType(column) + (column.isArray ? '[]' : ''),
        is_nullable: column.isNullable,
        has_default: column.default !== undefined || column.isGenerated,
        is_primary: column.isPrimary,
      })),
    );
  }

  expect(Object.keys(described)).toEqual(
    expect.arrayContaining(['workspaces', 'api_keys', 'secret_key', 'sources', 'erasures']),
  );
  expect(described).toEqual(migrated);
});

test('no entity reads a time as a Date', () => {
  const { entityMetadatas, driver } = stack.database.source;
  const time = '2026-03-02T08:00:00.000Z';
  const times = entityMetadatas
    .flatMap(({ columns }) => columns)
    .filter((column) => driver.normalizeType(column).startsWith('timestamp'));

  expect(new Set(times.map((column) => driver.prepareHydratedValue(time, column)))).toEqual(
    new Set([time]),
  );
});

import { startDatabase } from '@mailtrail/testing';
import { Database } from './database';
import { freePort } from './embedded/free-port';
import { migrate } from './migrate';
import { MIGRATIONS } from './migrations';
import { SecretBox } from './secret-box';
import { SecretKeyEntity } from './secret-key.entity';

let postgres, database;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
});
afterAll(() => postgres.stop());

test.each([
  [`SELECT 'x'::int`, 'DataError'],
  [`SELECT '"\\u0000"'::jsonb`, 'DataError'],
  ['SELECT pg_terminate_backend(pg_backend_pid())', 'OutageError'],
  ['INSERT INTO workspaces (id) VALUES (gen_random_uuid())', 'DataError'],
  ['SET LOCAL statement_timeout = 1; SELECT pg_sleep(10)', 'OutageError'],
  ['SET TRANSACTION READ ONLY; DELETE FROM workspaces', 'OutageError'],
  ...['deadlock_detected', 'serialization_failure', 'lock_not_available', 'disk_full'].map(
    (condition) => [`DO 'BEGIN RAISE ${condition}; END'`, 'OutageError'],
  ),
  ['SELECT FROM a_table_that_a_migration_has_yet_to_make', 'StatementError'],
  ['SELECT no_such_column FROM workspaces', 'StatementError'],
  ['SELEKT 1', 'StatementError'],
  ['SELECT (SELECT generate_series(1, 2))', 'StatementError'],
])('%s fails with a %s, and the pool carries on', async (statement, name) => {
  await expect(database.transaction((sql) => sql.query(statement))).rejects.toMatchObject({ name });

  expect(await database.query('SELECT 1 AS n')).toEqual([{ n: 1 }]);
});

test.each([
  ['too few', [1]],
  ['unwritable', [1, { count: 1n }]],
])('%s parameters are a bug, and no outage', async (_, parameters) => {
  await expect(database.query('SELECT $1::int, $2::json', parameters)).rejects.toMatchObject({
    name: 'StatementError',
  });
});

test('a repository fails in the same three ways as a statement', async () => {
  await database.query('CREATE DATABASE failing');
  const failing = await Database.connect(postgres.url.replace(/postgres$/, 'failing'));
  const keys = failing.repository(SecretKeyEntity);

  try {
    await expect(keys.find()).rejects.toMatchObject({ name: 'StatementError' });
    await migrate(failing);
    await expect(keys.insert({ fingerprint: null })).rejects.toMatchObject({ name: 'DataError' });
    await database.query('DROP DATABASE failing WITH (FORCE)');
    await expect(keys.find()).rejects.toMatchObject({ name: 'OutageError' });
    await expect(keys.count()).rejects.toMatchObject({ name: 'OutageError' });
  } finally {
    await failing.close();
  }
});

test('a server that is down is an outage, and a wrong password is not', async () => {
  const down = Database.connect(`postgres://a:b@127.0.0.1:${await freePort()}/c`);
  await expect(down).rejects.toMatchObject({ name: 'OutageError' });

  const refused = Database.connect(postgres.url.replace(/:\w+@/, ':wrong@'));
  await expect(refused).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/password/),
  });
});

test('processes that migrate at once apply each migration once, and an older one is refused', async () => {
  await database.query('CREATE DATABASE fresh');
  const url = postgres.url.replace(/postgres$/, 'fresh');
  const copies = await Promise.all([1, 2, 3].map(() => Database.connect(url)));

  try {
    expect((await Promise.all(copies.map(migrate))).flat()).toEqual(
      MIGRATIONS.map(({ name }) => name),
    );

    await copies[0].query(
      `INSERT INTO mailtrail_migrations (timestamp, name) VALUES (1, 'Future1')`,
    );
    await expect(migrate(copies[0])).rejects.toThrow(/Future1, from a later Mailtrail/);
  } finally {
    await Promise.all(copies.map((copy) => copy.close()));
  }
});

test('a migration that cannot be applied names the cause and leaves nothing behind', async () => {
  await database.query('CREATE DATABASE taken');
  const taken = await Database.connect(postgres.url.replace(/postgres$/, 'taken'));
  await taken.query('CREATE TABLE webhook_endpoints ()');

  const error = await migrate(taken).catch((error) => error);

  const tables = await taken.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  await taken.close();
  expect(error).toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/"webhook_endpoints" already exists/),
  });
  expect(tables).toEqual([{ tablename: 'webhook_endpoints' }]);
});

test('a secret opens only with its key and for its owner', async () => {
  const box = await SecretBox.open(database, 'the key');
  const sealed = box.seal('whsec_secret', 'owner');

  expect(sealed.includes('whsec_secret')).toBe(false);
  expect((await SecretBox.open(database, 'the key')).unseal(sealed, 'owner')).toBe('whsec_secret');
  expect(() => box.unseal(sealed, 'another')).toThrow();
  await expect(SecretBox.open(database, 'another key')).rejects.toThrow(/MAILTRAIL_SECRET_KEY/);
});

test('no statement is compiled, whatever the server would do by itself', async () => {
  expect(
    await database.query(`SELECT setting, reset_val FROM pg_settings WHERE name = 'jit'`),
  ).toEqual([{ setting: 'off', reset_val: 'on' }]);
});

import fs from 'node:fs';
import path from 'node:path';
import { removeFolder, temporaryFolder } from '@mailtrail/testing';
import { Conditions } from './conditions';
import { Database } from './database';
import { startEmbeddedPostgres } from './embedded/embedded-postgres';
import { migrate } from './migrate';
import { paginate } from './paginate';
import { currentEra } from './restores';

const folder = temporaryFolder();
let server, database;

async function start(name) {
  server = await startEmbeddedPostgres(path.join(folder, name));
  database = await Database.connect(server.url);
}
async function stop() {
  await database.close();
  await server.stop();
}

const list = {
  table: 'items',
  where: new Conditions(),
  orderBy: ['n'],
  direction: 'ASC',
  toItem: ({ n }) => n,
};
const page = (request = {}) => paginate(database, list, { limit: 100, ...request });
const refresh = async ({ refresh_cursor }) => (await page({ ending_before: refresh_cursor })).data;
const add = (n) => database.query('INSERT INTO items VALUES ($1)', [n]);

beforeAll(async () => {
  await start('live');
  await migrate(database);
  await database.query('CREATE TABLE items (n int, recorded_xid xid8 DEFAULT era_xact_id())');
});
afterAll(async () => {
  await stop();
  removeFolder(folder);
});

test('no table takes a transaction id without the shift of its era', async () => {
  const defaults = await database.query(
    `SELECT DISTINCT column_default FROM information_schema.columns
     WHERE table_schema = 'public' AND udt_name = 'xid8' AND column_default IS NOT NULL`,
  );

  expect(defaults).toEqual([{ column_default: 'era_xact_id()' }]);
});

test('a cursor from after a backup finds what is new once the files are restored', async () => {
  await add(1);
  await stop();
  fs.cpSync(path.join(folder, 'live'), path.join(folder, 'backup'), { recursive: true });
  const { uid, gid } = fs.statSync(path.join(folder, 'live/postgres'));
  for (const name of fs.readdirSync(path.join(folder, 'backup'), { recursive: true }))
    fs.chownSync(path.join(folder, 'backup', name), uid, gid);
  fs.chmodSync(path.join(folder, 'backup/postgres/data'), 0o700);

  await start('live');
  for (let n = 2; n < 50; n++) await add(n);
  const seen = await page();
  await stop();
  await start('backup');
  await add(100);

  expect(await refresh(seen)).toEqual([100]);
  expect((await page()).data).toEqual([1, 100]);
});

test("rows that the first release stamped on another server stay old as this one's counter passes them", async () => {
  await database.query('DELETE FROM items');
  await database.query(
    `INSERT INTO items SELECT n, (pg_current_xact_id()::text::bigint + n)::text::xid8
     FROM generate_series(1, 10) n`,
  );
  const first = await page({ limit: 2 });
  for (let n = 11; n <= 25; n++) await add(n);

  expect((await page({ starting_after: first.next_cursor })).data).toHaveLength(8);
  expect(await refresh(first)).toEqual(Array.from({ length: 15 }, (_, index) => 11 + index));
});

test('a role that may only read and write rows begins an era as well', async () => {
  await database.query(
    `CREATE ROLE plain LOGIN PASSWORD 'plain';
     GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA public TO plain;
     UPDATE era SET server_started_at = '-infinity'`,
  );
  const before = await currentEra(database);

  const plain = await Database.connect(server.url.replace(/\/\/.*@/, '//plain:plain@'));

  expect((await currentEra(plain)).beganAt).toBeGreaterThan(before.beganAt);
  await plain.close();
});

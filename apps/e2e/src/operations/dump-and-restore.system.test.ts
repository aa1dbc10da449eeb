// The embedded PostgreSQL comes without pg_dump, so these servers are Debian's.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { currentEra, Database, freePort } from '@mailtrail/database';
import {
  ApiClient,
  runMailtrail,
  sent,
  startMailtrail,
  submitted,
  TestPostgres,
} from '@mailtrail/testing';

const MESSAGES = '/v1/email/messages';
const [version] = fs.readdirSync('/usr/lib/postgresql');
const bin = `/usr/lib/postgresql/${version}/bin`;
const run = (program, args, input) => execFileSync(path.join(bin, program), args, { input });

let old, fresh, server, api;

async function up({ url }) {
  server = startMailtrail(['up', '--port', new URL(api.url).port], {
    MAILTRAIL_DATABASE_URL: url,
    MAILTRAIL_API_KEY: api.key,
    MAILTRAIL_SECRET_KEY: 'a secret key that is only for this test of restores',
  });
  await api.ready();
}

async function useUpIds({ url }, count) {
  const database = await Database.connect(url, 1);
  await database.query(
    `DO $$ BEGIN FOR n IN 1..${count} LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$`,
  );
  await database.close();
}

const deliver = (...ids) =>
  api.ingest(
    ids.flatMap((id) => [
      ...submitted(id, { messageId: `${id}@shop.example` }),
      sent(id, `${id}@example.org`),
    ]),
  );
const queueIdsOf = ({ data }) => data.flatMap(({ queue_ids }) => queue_ids).sort();
const refresh = async ({ refresh_cursor }) =>
  queueIdsOf(await api.get(`${MESSAGES}?ending_before=${refresh_cursor}`));

beforeAll(async () => {
  [old, fresh] = await Promise.all([TestPostgres.start(bin), TestPostgres.start(bin)]);
  api = new ApiClient(`http://127.0.0.1:${await freePort()}`, 'a-key-for-the-test-of-restores');
});
afterAll(async () => {
  await server?.stop();
  await Promise.all([old?.stop(), fresh?.stop()]);
});

test("on a new server, walks and refreshes skip and repeat nothing as its counter passes the old one's", async () => {
  await useUpIds(old, 5000);
  await up(old);
  await deliver('AAAAA1', 'AAAAA2', 'AAAAA3');
  const dump = run('pg_dump', ['--format=custom', old.url]);
  const beforeRestore = await api.get(MESSAGES);
  await server.stop();

  run('pg_restore', ['--no-owner', '--exit-on-error', '--dbname', fresh.url], dump);
  await up(fresh);
  const first = await api.get(`${MESSAGES}?limit=1`);
  await deliver('BBBBB1');
  await useUpIds(fresh, 10_000);
  await deliver('BBBBB2');

  const rest = await api.get(`${MESSAGES}?starting_after=${first.next_cursor}`);
  expect([...queueIdsOf(first), ...queueIdsOf(rest)].sort()).toEqual([
    'AAAAA1',
    'AAAAA2',
    'AAAAA3',
  ]);
  expect(await refresh(first)).toEqual(['BBBBB1', 'BBBBB2']);
  expect(await refresh(beforeRestore)).toEqual(['BBBBB1', 'BBBBB2']);
});

test('a dump shows its restore by itself, and `after-restore` notes any other', async () => {
  const restoredAt = async ({ url }) => {
    const database = await Database.connect(url, 1);
    return (await currentEra(database).finally(() => database.close())).restoredAt;
  };
  const note = ({ url }) =>
    runMailtrail(['after-restore'], { env: { MAILTRAIL_DATABASE_URL: url } });

  expect([await restoredAt(old), (await restoredAt(fresh)) > 0]).toEqual([0, true]);
  expect((await note(fresh)).stderr).toMatch(/is running on this database; stop it first/);
  expect(await note(old)).toMatchObject({ status: 0 });
  expect(await restoredAt(old)).toBeGreaterThan(0);
});

import fs from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  exampleLines,
  removeFolder,
  runMailtrail,
  startMailtrail,
  temporaryFolder,
} from '@mailtrail/testing';
import { pack } from 'tar-stream';
import { outcomesIn, trueOutcomes } from '../support/outcomes';

const folder = temporaryFolder();
const at = (name) => path.join(folder, name);
const env = {
  MAILTRAIL_DATA_DIR: at('data'),
  MAILTRAIL_TIMEZONE: 'UTC',
  MAILTRAIL_API_KEY: 'a-key-for-the-test-of-backups',
  MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
};
const mailtrail = (...args) => runMailtrail(args, { env });
const refusal = (pattern) => ({ status: 1, stdout: '', stderr: expect.stringMatching(pattern) });

let server, follower, api;

async function up(settings = {}) {
  server = startMailtrail(['up'], { ...env, ...settings });
  await server.prints(/running at/);
}

const append = (from, to) =>
  fs.appendFileSync(at('mail.log'), `${exampleLines().slice(from, to).join('\n')}\n`);
const hasAllMail = () =>
  eventually(async () => expect(await outcomesIn(api)).toEqual(trueOutcomes()));

beforeAll(async () => {
  env.MAILTRAIL_PORT = String(await freePort());
  api = new ApiClient(`http://127.0.0.1:${env.MAILTRAIL_PORT}`, env.MAILTRAIL_API_KEY);
  await up();
});
afterAll(async () => {
  await Promise.all([server.stop(), follower?.stop()]);
  removeFolder(folder);
});

test('a backup is whole while the server writes, and a follower fills what came after it', async () => {
  append(0, 1000);
  follower = startMailtrail(
    ['import', '--follow', at('mail.log'), '--state-file', at('state')],
    env,
  );
  await follower.prints(/^Following/);
  const written = [];
  const write = async () => {
    const email = `listed-${written.length}@example.com`;
    await api.ok('POST', '/v1/email/suppressions', { email });
    written.push(email);
  };
  await write();
  let made;
  const backingUp = mailtrail('backup', at('first.tar.gz')).then((result) => (made = result));
  while (!made) await write();
  expect(await backingUp).toMatchObject({ status: 0, stderr: '' });
  expect(fs.statSync(at('first.tar.gz')).mode & 0o777).toBe(0o600);

  append(1000, 2500);
  fs.renameSync(at('mail.log'), at('mail.log.1'));
  append(2500);
  await hasAllMail();
  const { refresh_cursor } = await api.get('/v1/email/suppressions');

  const restore = () => mailtrail('restore', at('first.tar.gz'), '--replace');
  expect(await restore()).toEqual(refusal(/another mailtrail is using/));
  await server.stop('SIGKILL');
  expect(await mailtrail('restore', at('first.tar.gz'))).toEqual(refusal(/give --replace/));
  expect(await restore()).toMatchObject({ status: 0, stdout: expect.stringMatching(/replaced-/) });
  await up();

  await hasAllMail();
  expect(follower.stderr).toMatch(/the server has lost what was sent after 2/);
  const kept = (await api.all('/v1/email/suppressions'))
    .map(({ email }) => email)
    .filter((email) => email.startsWith('listed-'));
  expect(kept.length).toBeGreaterThan(0);
  expect(kept.sort()).toEqual(written.slice(0, kept.length).sort());
  await write();
  const { data } = await api.get(
    `/v1/email/suppressions?limit=100&ending_before=${refresh_cursor}`,
  );
  expect(data.map(({ email }) => email)).toContain(written.at(-1));
});

test('a stopped folder is backed up too, and opens elsewhere with its secret key', async () => {
  await follower.stop();
  await server.stop();
  fs.mkdirSync(at('backups'));
  await mailtrail('backup', at('backups'));
  const [name] = fs.readdirSync(at('backups'));
  const input = gunzipSync(fs.readFileSync(at(`backups/${name}`)));

  expect(name).toMatch(/^mailtrail-\d{8}T\d{6}Z\.tar\.gz$/);
  expect(await runMailtrail(['restore', '-', '--data-dir', at('other')], { input })).toMatchObject({
    status: 0,
    stderr: '',
  });
  await up({ MAILTRAIL_DATA_DIR: at('other') });
  expect(await outcomesIn(api)).toEqual(trueOutcomes());
});

test("all that root restores into a service's folder belongs to the service's user", async () => {
  const service = at('service');
  fs.mkdirSync(service, { mode: 0o700 });
  if (process.getuid() === 0) fs.chownSync(service, 65_533, 65_533);

  expect(await mailtrail('restore', at('first.tar.gz'), '--data-dir', service)).toMatchObject({
    status: 0,
  });

  const ownerOf = (name) => fs.statSync(path.join(service, name)).uid;
  const names = fs.readdirSync(service, { recursive: true });
  expect(names.filter((name) => ownerOf(name) !== ownerOf(''))).toEqual([]);
});

describe('a backup that cannot be used changes nothing', () => {
  const good = () => fs.readFileSync(at('first.tar.gz'));
  const archive = (...entries) => {
    const tar = pack();
    for (const [header, content] of entries) tar.entry(header, content);
    tar.finalize();
    return buffer(tar);
  };
  const manifest = (format) => [
    { name: 'mailtrail-backup.json' },
    JSON.stringify({ format, started_at: new Date() }),
  ];

  test.each([
    ['empty', () => '', /not a file that "mailtrail backup" made/],
    ['a log', () => gzipSync(exampleLines().join('\n')), /not a file that/],
    ['cut short', () => good().subarray(0, -100), /damaged or cut short/],
    ['damaged', () => good().fill(0, 1_000_000, 1_000_004), /damaged or cut short/],
    ['only a manifest', () => archive(manifest(1)), /cut short/],
    ['of a later format', () => archive(manifest(2)), /a later Mailtrail/],
    [
      'with a path that leaves it',
      () => archive(manifest(1), [{ name: 'postgres/../../x' }, '']),
      /no part of a backup/,
    ],
  ])('%s', async (_, content, cause) => {
    const before = fs.readdirSync(at('data'));
    fs.writeFileSync(at('bad'), await content());

    expect(await mailtrail('restore', at('bad'), '--replace')).toEqual(refusal(cause));
    expect(fs.readdirSync(at('data'))).toEqual(before);
  });
});

test('a backup replaces no other kind of file, and names a wrong folder or database', async () => {
  expect(await mailtrail('backup', at('mail.log'))).toEqual(refusal(/is not a backup/));
  expect(await mailtrail('backup', at('missing/x'))).toEqual(refusal(/cannot back up to .*ENOENT/));
  expect(await mailtrail('backup', at('x'), '--data-dir', folder)).toEqual(
    refusal(/no database in/),
  );
  expect(
    await runMailtrail(['backup', at('x')], { env: { MAILTRAIL_DATABASE_URL: 'postgres://db/x' } }),
  ).toEqual(refusal(/use pg_dump/));
  expect(await mailtrail('backup', at('first.tar.gz'))).toMatchObject({ status: 0 });
});

test('a backup whose reader gives up fails', async () => {
  const backup = startMailtrail(['backup', '-'], env);
  backup.process.stdout.destroy();

  expect([await backup.exited, backup.stderr]).toEqual([
    1,
    expect.stringMatching(/not taken whole/),
  ]);
});

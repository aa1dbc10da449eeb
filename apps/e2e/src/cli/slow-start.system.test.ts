import fs from 'node:fs';
import path from 'node:path';
import {
  Child,
  cleanEnvironment,
  removeFolder,
  ROOT,
  runMailtrail,
  startMailtrail,
  temporaryFolder,
} from '@mailtrail/testing';

let folder;
beforeEach(() => (folder = temporaryFolder()));
afterEach(() => removeFolder(folder));

test('on a full disk, `up` says so before anything else', async () => {
  const script = `
    mount -t tmpfs -o size=150m tmpfs "$MAILTRAIL_DATA_DIR"
    "$@" migrate >/dev/null 2>&1
    cat /dev/zero 2>/dev/null >"$MAILTRAIL_DATA_DIR/fill"
    exec "$@" up --port 0`;
  const command = [process.execPath, path.join(ROOT, 'bin/mailtrail.js')];
  const up = new Child('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], {
    env: { ...cleanEnvironment(), MAILTRAIL_DATA_DIR: folder },
  });

  expect(await up.exited).toBe(1);
  expect(up.stderr).toMatch(/^warn: the disk of \S+ has only 0 MB free.*\nerror: .*0 MB free/);
});

test('while its database takes no connections, `up` says why, and a signal ends the wait', async () => {
  await runMailtrail(['migrate', '--data-dir', folder]);
  // It then recovers for ever, as it may on a disk that is too full for a checkpoint.
  fs.writeFileSync(path.join(folder, 'postgres/data/standby.signal'), '');
  fs.appendFileSync(path.join(folder, 'postgres/data/postgresql.conf'), 'hot_standby = off\n');
  const up = startMailtrail(['up', '--port', '0', '--data-dir', folder]);

  await up.prints(/waiting for the embedded PostgreSQL: the database system is .*server\.log/);
  expect(await up.stop()).toBe(0);
  expect(fs.existsSync(path.join(folder, 'postgres/data/postmaster.pid'))).toBe(false);
});

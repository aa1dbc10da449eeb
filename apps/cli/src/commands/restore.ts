import fs from 'node:fs';
import path from 'node:path';
import {
  adoptFiles,
  Database,
  SecretBox,
  PostgresCluster,
  startEmbeddedPostgres,
  vacate,
} from '@mailtrail/database';
import { InputError, messageOf } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import { embeddedFolder } from '../backup/embedded-folder';
import { fileTime, POSTGRES, SECRET_KEY, type Manifest } from '../backup/layout';
import { finishRestore, type QueuedMailChoice } from '../backup/finish-restore';
import { unpackBackup } from '../backup/unpack-backup';
import { print, warn } from '../output';
import { readSettings, type SettingFlags } from '../read-settings';
import { withCleanup } from '../server/cleanup';
import { exitOnSignal } from '../server/exit-on-signal';
import { prepareDatabase } from '../server/with-database';

export interface RestoreFlags extends SettingFlags {
  replace?: boolean;
  migrate: boolean;
  queuedMail?: QueuedMailChoice;
}

/** The backup is unpacked and opened aside, so that nothing changes unless all is well. */
export async function restore(source: string, flags: RestoreFlags): Promise<void> {
  const settings = readSettings(flags);
  const dataDir = embeddedFolder(settings);
  const hasDatabase = PostgresCluster.existsIn(dataDir);
  if (hasDatabase && !flags.replace) {
    throw new InputError(
      `${dataDir} has a database already; give --replace to set it aside, or another --data-dir`,
    );
  }
  exitOnSignal();
  await vacate(dataDir, { warn });

  // Inside the data folder, which may be a mount point that cannot be renamed.
  const draft = path.join(dataDir, 'restoring');
  const clear = (): void => fs.rmSync(draft, { recursive: true, force: true, maxRetries: 5 });
  await vacate(draft, { warn });
  clear();
  const made = fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  try {
    const { started_at } = await unpack(source, draft);
    adoptFiles(draft, dataDir);
    const settled = await open(draft, settings, flags);
    // A server may have been started meanwhile.
    await vacate(dataDir, { warn });
    const replaced = putInPlace(draft, dataDir);
    await print([
      `Restored ${dataDir} as it was at ${started_at}`,
      ...settled,
      ...(replaced
        ? [`What it held is in ${replaced}; delete that when you need it no more.`]
        : []),
    ]);
  } finally {
    clear();
    // Other commands would take an empty folder for one in which to make a database.
    if (made && fs.readdirSync(dataDir).length === 0) fs.rmdirSync(dataDir);
  }
}

async function unpack(source: string, draft: string): Promise<Manifest> {
  try {
    if (source !== '-' && fs.statSync(source).isDirectory())
      throw new InputError('it is a folder; name one of the backups in it');
    const bytes =
      source === '-' ? process.stdin : (await fs.promises.open(source)).createReadStream();
    fs.mkdirSync(draft, { recursive: true, mode: 0o700 });
    return await unpackBackup(bytes, draft);
  } catch (error) {
    throw new InputError(`cannot restore ${source}: ${messageOf(error)}`, { cause: error });
  }
}

/** Has PostgreSQL recover the files, and finds out now what would keep `up` from starting. */
function open(folder: string, settings: Settings, flags: RestoreFlags): Promise<string[]> {
  const { secretKey } = settings;
  return withCleanup(async (defer) => {
    const server = await startEmbeddedPostgres(folder, { warn });
    defer(() => server.stop());
    if (!flags.migrate)
      return ['Mail that it has queued will be sent, perhaps for the second time'];
    const database = await Database.connect(server.url);
    defer(() => database.close());
    await prepareDatabase(database);
    if (secretKey) await SecretBox.open(database, secretKey);
    else if (!fs.existsSync(path.join(folder, SECRET_KEY)))
      warn(
        'the backup has no secret key; start the server with the MAILTRAIL_SECRET_KEY that it had',
      );
    return finishRestore(database, settings, flags.queuedMail);
  });
}

/** Gives the folder to which it moved what was there, if anything was. */
function putInPlace(draft: string, dataDir: string): string | undefined {
  const move = (from: string, to: string): void => {
    for (const name of [SECRET_KEY, POSTGRES].filter((each) =>
      fs.existsSync(path.join(from, each)),
    )) {
      fs.mkdirSync(to, { recursive: true, mode: 0o700 });
      fs.renameSync(path.join(from, name), path.join(to, name));
    }
  };
  const replaced = path.join(dataDir, `replaced-${fileTime()}`);
  move(dataDir, replaced);
  move(draft, dataDir);
  if (!fs.existsSync(replaced)) return undefined;
  const { uid, gid } = fs.statSync(dataDir);
  if (process.getuid?.() === 0) fs.chownSync(replaced, uid, gid);
  return replaced;
}

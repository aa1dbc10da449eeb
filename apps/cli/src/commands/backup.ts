import fs from 'node:fs';
import path from 'node:path';
import type { Writable } from 'node:stream';
import { PostgresCluster, startEmbeddedPostgres } from '@mailtrail/database';
import { InputError, messageOf } from '@mailtrail/events';
import { embeddedFolder } from '../backup/embedded-folder';
import { fileTime, SECRET_KEY } from '../backup/layout';
import { packBackup } from '../backup/pack-backup';
import { isBackup } from '../backup/unpack-backup';
import { print, warn } from '../output';
import { readSettings, type SettingFlags } from '../read-settings';
import { exitOnSignal } from '../server/exit-on-signal';

/** It does not migrate, so that a new version can back up a server of the old one. */
export async function backup(target: string, flags: SettingFlags): Promise<void> {
  const dataDir = embeddedFolder(readSettings(flags));
  if (!PostgresCluster.existsIn(dataDir))
    throw new InputError(`there is no database in ${dataDir}; give --data-dir`);
  if (target === '-' && process.stdout.isTTY)
    throw new InputError('a backup is not text; give a file, or send the output on');
  const file = target === '-' ? undefined : await fileFor(target);
  if (!fs.existsSync(path.join(dataDir, SECRET_KEY)))
    warn('the secret key is not in the data folder; keep MAILTRAIL_SECRET_KEY with the backup');

  exitOnSignal();
  // Other output may be cut short by its reader, but half a backup is none.
  process.stdout.prependListener('error', (error: Error) => {
    if (file) return;
    console.error(`error: the backup was not taken whole: ${error.message}`);
    process.exit(1);
  });
  const server = await startEmbeddedPostgres(dataDir, { share: true, warn });
  try {
    const write = (to: Writable): Promise<void> => packBackup(dataDir, server.url, to);
    await (file ? writeWhole(file, write) : write(process.stdout));
  } finally {
    await server.stop();
  }
  if (!file) return;
  await print([`Backed up ${dataDir} to ${file} (${Math.ceil(fs.statSync(file).size / 1e6)} MB)`]);
}

async function fileFor(target: string): Promise<string> {
  const found = fs.statSync(target, { throwIfNoEntry: false });
  if (found?.isDirectory()) return path.join(target, `mailtrail-${fileTime()}.tar.gz`);
  if (found && !found.isFile())
    throw new InputError(`${target} is not a file; give - to write to standard output`);
  if (!found?.size) return target;
  const earlier = await fs.promises.open(target).catch((error: unknown) => {
    throw new InputError(`cannot tell whether ${target} may be replaced: ${messageOf(error)}`);
  });
  if (!(await isBackup(earlier.createReadStream())))
    throw new InputError(`${target} exists and is not a backup; choose another name`);
  return target;
}

/** Writes aside, so that a failure leaves no half of a backup, and an earlier one as it was. */
async function writeWhole(file: string, write: (to: Writable) => Promise<void>): Promise<void> {
  const draft = `${file}.${process.pid}.part`;
  process.once('exit', () => fs.rmSync(draft, { force: true }));
  try {
    await write(fs.createWriteStream(draft, { mode: 0o600, flush: true }));
    fs.renameSync(draft, file);
  } catch (error) {
    throw new InputError(`cannot back up to ${file}: ${messageOf(error)}`, { cause: error });
  }
}

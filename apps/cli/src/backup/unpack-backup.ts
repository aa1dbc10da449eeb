import fs from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '@mailtrail/events';
import { peek, type Bytes } from '@mailtrail/io';
import {
  DATABASE_FILES,
  MANIFEST,
  manifestSchema,
  POSTGRES,
  SECRET_KEY,
  type Manifest,
} from './layout';
import { tarEntries, type TarEntry } from './tar-entries';

const GZIP = Buffer.from([0x1f, 0x8b]);
const NO_BACKUP = 'it is not a file that "mailtrail backup" made';
const MAX_MANIFEST_BYTES = 10_000;

/** Unpacks a backup into an empty folder. Its errors are worded to follow the backup's name. */
export async function unpackBackup(bytes: Bytes, folder: string): Promise<Manifest> {
  let manifest: Manifest | undefined;
  try {
    for await (const entry of tarEntries(await unzipped(bytes))) {
      if (manifest) await unpackEntry(entry, folder);
      else manifest = await readManifest(entry);
    }
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall) throw error;
    throw new InputError(manifest ? `it is damaged or cut short (${messageOf(error)})` : NO_BACKUP);
  }
  if (!manifest) throw new InputError(NO_BACKUP);
  // PostgreSQL sends this file last.
  if (!fs.existsSync(path.join(folder, DATABASE_FILES, 'global/pg_control')))
    throw new InputError('it is cut short');
  return manifest;
}

/** Whether these bytes begin as a backup does. */
export async function isBackup(bytes: Bytes): Promise<boolean> {
  try {
    for await (const { header } of tarEntries(await unzipped(bytes)))
      return header.name === MANIFEST;
  } catch {
    // Then it is no archive at all.
  }
  return false;
}

/** Not `unpack`, which limits how far a file may grow: an empty database is nearly all zeros. */
async function unzipped(given: Bytes): Promise<AsyncIterable<Buffer>> {
  const { head, whole } = await peek(given, GZIP.length);
  if (!head.subarray(0, GZIP.length).equals(GZIP)) return whole;
  const gunzip = createGunzip();
  // A failure reaches the reader, since it destroys this stream too.
  pipeline(Readable.from(whole), gunzip).catch(() => undefined);
  return gunzip;
}

async function readManifest({ header, content }: TarEntry): Promise<Manifest> {
  if (header.name !== MANIFEST || header.size > MAX_MANIFEST_BYTES) throw new InputError(NO_BACKUP);
  const { data } = manifestSchema.safeParse(await json(content));
  if (!data) throw new InputError('a later Mailtrail made it; upgrade this one');
  return data;
}

async function unpackEntry({ header, content }: TarEntry, folder: string): Promise<void> {
  const name = path.posix.normalize(header.name);
  const belongs = name === SECRET_KEY || (name.startsWith(`${POSTGRES}/`) && !name.includes('\\'));
  if (!belongs || !['file', 'directory'].includes(header.type))
    throw new InputError(`it holds ${header.name}, which is no part of a backup`);

  const file = path.join(folder, name);
  const isFolder = header.type === 'directory';
  fs.mkdirSync(isFolder ? file : path.dirname(file), { recursive: true, mode: 0o700 });
  // PostgreSQL flushes its own files when it recovers.
  const flush = !name.startsWith(DATABASE_FILES);
  if (!isFolder) await pipeline(content, fs.createWriteStream(file, { mode: 0o600, flush }));
}

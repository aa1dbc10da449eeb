import fs from 'node:fs';
import path from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { baseBackup } from '@mailtrail/database';
import { pack, type Pack } from 'tar-stream';
import { DATABASE_FILES, MANIFEST, PASSWORD, SECRET_KEY, type Manifest } from './layout';
import { tarEntries } from './tar-entries';

/** Writes a backup of a data folder, whose PostgreSQL runs at `url`. */
export async function packBackup(dataDir: string, url: string, to: Writable): Promise<void> {
  const archive = pack();
  const adding = addEntries(archive, dataDir, url).then(
    () => archive.finalize(),
    (error: unknown) => archive.destroy(error as Error),
  );
  // The fastest level, since it shares the processor with the server.
  await pipeline(archive as AsyncIterable<Buffer>, createGzip({ level: 1 }), to);
  await adding;
}

async function addEntries(archive: Pack, dataDir: string, url: string): Promise<void> {
  const manifest: Manifest = { format: 1, started_at: new Date().toISOString() };
  archive.entry({ name: MANIFEST }, JSON.stringify(manifest));
  for (const name of [SECRET_KEY, PASSWORD]) {
    const file = path.join(dataDir, name);
    if (fs.existsSync(file)) archive.entry({ name, mode: 0o600 }, fs.readFileSync(file));
  }
  archive.entry({ name: DATABASE_FILES, type: 'directory', mode: 0o700 });

  for await (const { header, content } of tarEntries(baseBackup(url))) {
    const { type, size, mode, mtime } = header;
    const name = path.posix.join(DATABASE_FILES, header.name);
    if (type === 'directory') archive.entry({ name, type, mode, mtime });
    else await pipeline(content, archive.entry({ name, size, mode, mtime }) as unknown as Writable);
  }
}

import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '@mailtrail/events';
import { CutShortError } from './byte-reader';
import { peek, type Bytes } from './peek';
import { unzstd } from './unzstd';

const GZIP = '1f8b';
/** A frame, or the skippable one that `pzstd` starts with. */
const ZSTD = /^(?:28b52ffd|5.2a4d18)/;
const OTHER_ARCHIVES = {
  xz: 'fd377a585a',
  bzip2: '425a68',
  zip: '504b0304',
};
/** Such a file is a zip archive, but unpacking it does not help. */
const OFFICE = /^PK.{2,4096}(?:\[Content_Types\]\.xml|_rels\/|xl\/|opendocument)/s;

export function isCompressed(head: Buffer): boolean {
  const magic = head.toString('hex', 0, 8);
  return (
    [GZIP, ...Object.values(OTHER_ARCHIVES)].some((start) => magic.startsWith(start)) ||
    ZSTD.test(magic)
  );
}

/** The content of the input, out of any gzip or zstd. Goes by its first bytes, not its name. */
export async function* decompress(input: Bytes): AsyncGenerator<Buffer> {
  const { head, whole } = await peek(input, 8);
  const magic = head.toString('hex', 0, 8);
  if (OFFICE.test(head.toString('latin1', 0, 4200)))
    throw new InputError('it is an office document; save it as text or CSV');
  for (const [name, start] of Object.entries(OTHER_ARCHIVES)) {
    if (magic.startsWith(start)) {
      throw new InputError(
        `this is ${name} data; unpack it first (gzip and zstd are read as they are)`,
      );
    }
  }
  if (!magic.startsWith(GZIP)) {
    yield* ZSTD.test(magic) ? unzstd(whole) : whole;
    return;
  }

  try {
    // A failure of either stream surfaces in the iteration, so the callback has nothing to do.
    yield* pipeline(Readable.from(whole), createGunzip({ chunkSize: 65_536 }), () => undefined);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    if (code === 'Z_BUF_ERROR') throw new CutShortError('gzip');
    throw new InputError(`the gzip data is damaged (${message})`);
  }
}

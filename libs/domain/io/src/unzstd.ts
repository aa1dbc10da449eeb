import { InputError, messageOf } from '@mailtrail/events';
import { Decompress } from 'fzstd';
import { ByteReader } from './byte-reader';
import type { Bytes } from './peek';

const MAGIC = 0xfd2fb528;
/** What the format asks every decoder to support, and enough for the levels up to 19. */
const MAX_WINDOW = 8 * 1024 * 1024;

/**
 * fzstd decodes all that it is given at once, and allocates any window that a frame asks for. So the
 * frames are walked here, and it gets one block at a time, which is at most 128 KB of output.
 */
export async function* unzstd(input: Bytes): AsyncGenerator<Buffer> {
  const reader = new ByteReader(input, 'zstd');
  try {
    while (await reader.has(1)) {
      const magic = await reader.take(4);
      if (magic.readUInt32LE() === MAGIC) {
        yield* frame(magic, reader);
      } else if (magic.readUInt32LE() >>> 4 === 0x184d2a5) {
        await reader.skip((await reader.take(4)).readUInt32LE());
      } else {
        throw new InputError('the zstd data is damaged (a frame is followed by something else)');
      }
    }
  } finally {
    await reader.close();
  }
}

async function* frame(magic: Buffer, reader: ByteReader): AsyncGenerator<Buffer> {
  const { header, hasChecksum } = await readHeader(reader);
  const output: Buffer[] = [];
  const decoder = new Decompress((data) => output.push(Buffer.from(data)));

  let pending = [magic, header];
  for (let isLast = false; !isLast; pending = []) {
    const start = await reader.take(3);
    const bits = start.readUIntLE(0, 3);
    const isRun = ((bits >> 1) & 3) === 1;
    isLast = (bits & 1) === 1;
    if (bits >> 3 > 128 * 1024)
      throw new InputError('the zstd data is damaged (a block is too large)');
    const block = Buffer.concat([...pending, start, await reader.take(isRun ? 1 : bits >> 3)]);
    try {
      decoder.push(block, isLast);
    } catch (error) {
      throw new InputError(`the zstd data is damaged (${messageOf(error)})`);
    }
    yield* output.splice(0);
  }
  if (hasChecksum) await reader.skip(4);
}

async function readHeader(reader: ByteReader): Promise<{ header: Buffer; hasChecksum: boolean }> {
  const flags = (await reader.take(1)).readUInt8();
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(isOneSegment);
  if (flags & 3) throw new InputError('the zstd data needs a dictionary; unpack it first');
  const fields = await reader.take(Number(!isOneSegment) + sizeBytes);

  const first = fields.readUInt8();
  const window = isOneSegment
    ? Number(Buffer.concat([fields], 8).readBigUInt64LE())
    : 2 ** (10 + (first >> 3)) * (1 + (first & 7) / 8);
  if (window > MAX_WINDOW) {
    throw new InputError('the zstd data needs a window of more than 8 MB; unpack it first');
  }
  // fzstd would wait for the checksum, though it never checks it.
  return { header: Buffer.concat([Buffer.of(flags & ~4), fields]), hasChecksum: (flags & 4) !== 0 };
}

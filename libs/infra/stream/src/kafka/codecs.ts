import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { decompress } from '@mailtrail/io';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { compressFrame, decompressFrame } from 'lz4-napi';
import { compress, uncompress } from 'snappy';

/** The most that one of a producer's batches may unpack to. */
export const MAX_UNPACKED_BYTES = 32 * 1024 * 1024;
const TOO_LARGE = `it unpacks to more than ${MAX_UNPACKED_BYTES >> 20} MB`;

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Node 20 and the installed libraries can only read zstd. */
export const COMPRESSION_TYPES = {
  none: CompressionTypes.None,
  gzip: CompressionTypes.GZIP,
  snappy: CompressionTypes.Snappy,
  lz4: CompressionTypes.LZ4,
};

/**
 * kafkajs has only gzip, and reads that without a limit. Each of these refuses a batch before it has
 * made room for more than `MAX_UNPACKED_BYTES`.
 */
export function registerCodecs(): void {
  CompressionCodecs[CompressionTypes.GZIP] = codec(ungzip, promisify(gzip));
  CompressionCodecs[CompressionTypes.Snappy] = codec(unsnappy, compress);
  CompressionCodecs[CompressionTypes.LZ4] = codec(unlz4, compressFrame);
  CompressionCodecs[CompressionTypes.ZSTD] = () => ({ decompress: unzstd });
}

type Conversion = (data: Buffer) => Promise<Buffer>;

/** kafkajs hands `compress` an object that holds the bytes. */
function codec(unpack: Conversion, pack: Conversion): () => object {
  return () => ({ decompress: unpack, compress: ({ buffer }: { buffer: Buffer }) => pack(buffer) });
}

function checkSize(bytes: number): void {
  if (bytes > MAX_UNPACKED_BYTES) throw new Error(TOO_LARGE);
}

async function ungzip(data: Buffer): Promise<Buffer> {
  try {
    return await promisify(gunzip)(data, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw isTooLarge ? new Error(TOO_LARGE) : error;
  }
}

/** librdkafka sends one bare block. Java sends a header and then blocks with their lengths. */
async function unsnappy(data: Buffer): Promise<Buffer> {
  const blocks: Buffer[] = [];
  if (data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    for (let at = XERIAL_HEADER_BYTES; at < data.length; at += 4 + data.readUInt32BE(at)) {
      blocks.push(data.subarray(at + 4, at + 4 + data.readUInt32BE(at)));
    }
  } else {
    blocks.push(data);
  }
  checkSize(blocks.reduce((sum, block) => sum + statedSize(block), 0));
  return Buffer.concat((await Promise.all(blocks.map((block) => uncompress(block)))) as Buffer[]);
}

/** A snappy block starts with its unpacked size, seven bits to a byte. */
function statedSize(block: Buffer): number {
  let size = 0;
  for (const [index, byte] of block.subarray(0, 5).entries()) {
    size += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) break;
  }
  return size;
}

/** A frame need not state its size, but it states its blocks' largest, and no byte yields over 255. */
async function unlz4(data: Buffer): Promise<Buffer> {
  const flags = data.readUInt8(4);
  const largestBlock = 256 * 4 ** ((data.readUInt8(5) >> 4) & 7);
  const ifFlag = (bit: number, bytes: number): number => (flags & bit ? bytes : 0);
  const [dictionaryId, checksum, contentSize, blockChecksum] = [
    ifFlag(0x01, 4),
    ifFlag(0x04, 4),
    ifFlag(0x08, 8),
    ifFlag(0x10, 4),
  ];

  let at = 7 + contentSize + dictionaryId;
  let most = 0;
  while (data.readUInt32LE(at) !== 0) {
    const length = data.readUInt32LE(at) & 0x7fff_ffff;
    most += Math.min(largestBlock, 255 * length);
    at += 4 + length + blockChecksum;
  }
  checkSize(most);
  return decompressFrame(data.subarray(0, at + 4 + checksum));
}

async function unzstd(data: Buffer): Promise<Buffer> {
  const blocks: Buffer[] = [];
  let size = 0;
  for await (const block of decompress(Readable.from([data]))) {
    checkSize((size += block.length));
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

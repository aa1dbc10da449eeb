import { crc32c } from '@node-rs/crc32';
import type { NewRecord } from '../../stream';
import { AT, MAGIC } from './batch-layout';
import { codecFor } from './internals';

/** Uncompressed, and outside any transaction. */
export function writeRecordBatch(records: NewRecord[], timestamp: number): Buffer {
  const sizes = records.map(sizeOf);
  const batch = Buffer.allocUnsafe(
    sizes.reduce<number>((sum, size) => sum + sizeOfNumber(size) + size, AT.records),
  );

  let at: number = AT.records;
  const writeNumber = (value: number): void => {
    let rest = value < 0 ? 1 : 2 * value;
    for (; rest >= 0x80; rest >>>= 7) batch[at++] = (rest & 0x7f) | 0x80;
    batch[at++] = rest;
  };
  const writeText = (text: string | undefined): void => {
    writeNumber(text === undefined ? -1 : Buffer.byteLength(text));
    if (text) at += batch.write(text, at);
  };
  records.forEach(({ key, value, headers }, index) => {
    writeNumber(sizes[index] as number);
    // No attributes, and the batch's own time.
    batch[at++] = 0;
    writeNumber(0);
    writeNumber(index);
    writeText(key);
    writeNumber(value.length);
    batch.set(value, at);
    at += value.length;
    const texts = textsOf(headers);
    writeNumber(texts.length / 2);
    texts.forEach(writeText);
  });

  batch.fill(0, 0, AT.producerId);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt32BE(records.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(timestamp), AT.baseTimestamp);
  batch.writeBigInt64BE(BigInt(timestamp), AT.maxTimestamp);
  // The producer's id, epoch and sequence are each -1.
  batch.fill(0xff, AT.producerId, AT.recordCount);
  batch.writeInt32BE(records.length, AT.recordCount);
  return sealed(batch);
}

/** `compression` is a number of kafkajs's `CompressionTypes`, which is also its bits in the attributes. */
export async function compressBatch(batch: Buffer, compression: number): Promise<Buffer> {
  const codec = codecFor(compression);
  if (!codec) return batch;
  const records = await codec.compress({ buffer: batch.subarray(AT.records) });
  const compressed = Buffer.concat([batch.subarray(0, AT.records), records]);
  compressed.writeInt16BE(compression, AT.attributes);
  return sealed(compressed);
}

function sealed(batch: Buffer): Buffer {
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

/** Names and values, in turn. */
function textsOf(headers: NewRecord['headers']): string[] {
  return headers ? Object.entries(headers).flat() : [];
}

function sizeOf({ key, value, headers }: NewRecord, index: number): number {
  const texts = textsOf(headers);
  let size = 2 + sizeOfNumber(index) + sizeOfText(key ?? '') + sizeOfNumber(texts.length / 2);
  for (const text of texts) size += sizeOfText(text);
  return size + sizeOfNumber(value.length) + value.length;
}

function sizeOfText(text: string): number {
  const length = Buffer.byteLength(text);
  return sizeOfNumber(length) + length;
}

/** Seven bits to a byte, and one of them for the sign. */
function sizeOfNumber(value: number): number {
  return Math.ceil((33 - Math.clz32(value)) / 7);
}

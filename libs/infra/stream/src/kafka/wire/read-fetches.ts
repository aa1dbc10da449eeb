import { messageOf } from '@mailtrail/events';
import type { KafkaMessage } from 'kafkajs';
import { AT, MAGIC } from './batch-layout';
import { internal } from './internals';
import { readRecordBatch, type FetchedMessage } from './read-batch';

/** Once a fetch has unpacked this much, the rest of it is left for the next. */
const FETCH_BUDGET = 64 * 1024 * 1024;
/** About what an empty record takes in memory. */
const RECORD_COST = 500;

interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(): Buffer | null;
  readArray<T>(read: () => T): T[];
  readArrayAsync<T>(read: () => Promise<T>): Promise<T[]>;
}

const Decoder = internal('protocol/decoder') as new (data: Buffer) => Decoder;
const decodeOldFormat = internal('protocol/messageSet/decoder') as (
  decoder: Decoder,
  size: number,
) => Promise<KafkaMessage[]>;

/**
 * kafkajs unpacks all that a fetch brings, and fails it whole for one batch that it cannot read.
 * So a few kilobytes from any producer could exhaust a consumer's memory or block a partition. This
 * takes the place of its reader for version 11, which it speaks with every broker since Kafka 2.3.
 */
export function readFetches(): void {
  (internal('protocol/requests/fetch/v11/response') as { decode: unknown }).decode = decodeFetch;
}

async function decodeFetch(data: Buffer): Promise<object> {
  const decoder = new Decoder(data);
  const offset = (): string => decoder.readInt64().toString();
  const budget = { left: FETCH_BUDGET };
  const partition = async (): Promise<object> => ({
    partition: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    highWatermark: offset(),
    lastStableOffset: offset(),
    lastStartOffset: offset(),
    abortedTransactions: decoder.readArray(() => ({ producerId: offset(), firstOffset: offset() })),
    preferredReadReplica: decoder.readInt32(),
    messages: await decodeBatches(decoder.readBytes() ?? Buffer.alloc(0), budget),
  });
  return {
    throttleTime: 0,
    clientSideThrottleTime: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    sessionId: decoder.readInt32(),
    responses: await decoder.readArrayAsync(async () => ({
      topicName: decoder.readString(),
      partitions: await decoder.readArrayAsync(partition),
    })),
  };
}

async function decodeBatches(data: Buffer, budget: { left: number }): Promise<FetchedMessage[]> {
  const messages: FetchedMessage[] = [];
  for (let rest = data; budget.left > 0 && rest.length > AT.magic;) {
    const end = AT.leaderEpoch + rest.readInt32BE(AT.length);
    // A broker cuts its answer at a number of bytes, wherever that falls.
    if (end > rest.length) break;
    const batch = rest.subarray(0, end);
    const read =
      batch[AT.magic] === MAGIC
        ? await readRecordBatch(batch).catch((error: unknown) => standInFor(batch, error))
        : await readOldFormat(batch);
    for (const message of read.messages) messages.push(message);
    budget.left -= read.size + RECORD_COST * read.messages.length;
    rest = rest.subarray(end);
  }
  return messages;
}

type Read = Awaited<ReturnType<typeof readRecordBatch>>;

const PLAIN = { key: undefined, headers: {}, isControlRecord: false, batchContext: {} };

function standInFor(batch: Buffer, error: unknown): Read {
  const standIn = {
    ...PLAIN,
    unreadable: `cannot read a batch of records: ${messageOf(error)}`,
    offset: Number(batch.readBigInt64BE(AT.baseOffset)) + batch.readInt32BE(AT.lastOffsetDelta),
    timestamp: Number(batch.readBigInt64BE(AT.maxTimestamp)),
    value: batch,
  };
  // It takes no room, but it may have taken the time to unpack that much.
  return { messages: [standIn], size: FETCH_BUDGET / 2 };
}

async function readOldFormat(batch: Buffer): Promise<Read> {
  const messages = (await decodeOldFormat(new Decoder(batch), batch.length)).map((old) => ({
    ...PLAIN,
    offset: Number(old.offset),
    timestamp: Number(old.timestamp),
    key: old.key?.toString(),
    value: old.value ?? Buffer.alloc(0),
  }));
  return { messages, size: messages.reduce((sum, { value }) => sum + value.length, 0) };
}

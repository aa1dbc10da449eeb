import { createRequire } from 'node:module';
import { messageOf } from '@mailtrail/events';
import type { KafkaMessage } from 'kafkajs';

/** Once a fetch has unpacked this much, the rest of it is left for the next. */
const FETCH_BUDGET = 64 * 1024 * 1024;
/** About what an empty record takes in memory. */
const RECORD_COST = 500;
const MAX_RECORDS_IN_BATCH = 200_000;

// Where a record batch has its fields.
const [LENGTH, MAGIC, LAST_OFFSET_DELTA, MAX_TIMESTAMP, RECORD_COUNT] = [8, 16, 23, 35, 57];

/** With `unreadable`, it stands for a whole batch, and its value is that batch as it was stored. */
export type FetchedMessage = KafkaMessage & { unreadable?: string };

interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(): Buffer | null;
  readArray<T>(read: () => T): T[];
  readArrayAsync<T>(read: () => Promise<T>): Promise<T[]>;
}

const load = (path: string): unknown => createRequire(__filename)(`kafkajs/src/protocol/${path}`);
const Decoder = load('decoder') as new (data: Buffer) => Decoder;
const decodeBatch = load('recordBatch/v0/decoder') as (
  decoder: Decoder,
) => Promise<{ records: KafkaMessage[] }>;
const decodeOldFormat = load('messageSet/decoder') as (
  decoder: Decoder,
  size: number,
) => Promise<KafkaMessage[]>;

/**
 * kafkajs unpacks all that a fetch brings, and fails it whole for one batch that it cannot read.
 * So a few kilobytes from any producer could exhaust a consumer's memory or block a partition. This
 * takes the place of its reader for version 11, which it speaks with every broker since Kafka 2.3.
 */
export function boundFetches(): void {
  (load('requests/fetch/v11/response') as { decode: unknown }).decode = decodeFetch;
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
  for (let rest = data; budget.left > 0 && rest.length > MAGIC;) {
    const size = LENGTH + 4 + rest.readInt32BE(LENGTH);
    // A broker cuts its answer at a number of bytes, wherever that falls.
    if (size > rest.length) break;
    for (const message of await messagesIn(rest.subarray(0, size))) {
      messages.push(message);
      budget.left -= costOf(message);
    }
    rest = rest.subarray(size);
  }
  return messages;
}

function costOf({ key, value, headers = {}, unreadable }: FetchedMessage): number {
  // It took no room, but it may have taken the time to unpack that much.
  if (unreadable) return FETCH_BUDGET / 2;
  let cost = RECORD_COST + (key?.length ?? 0) + (value?.length ?? 0);
  for (const [name, text] of Object.entries(headers)) cost += name.length + String(text).length;
  return cost;
}

async function messagesIn(batch: Buffer): Promise<FetchedMessage[]> {
  if (batch[MAGIC] !== 2) return decodeOldFormat(new Decoder(batch), batch.length);
  try {
    if (batch.readInt32BE(RECORD_COUNT) > MAX_RECORDS_IN_BATCH) {
      throw new Error(`it has more than ${MAX_RECORDS_IN_BATCH} records`);
    }
    return (await decodeBatch(new Decoder(batch))).records;
  } catch (error) {
    const standIn = {
      unreadable: `cannot read a batch of records: ${messageOf(error)}`,
      offset: String(batch.readBigInt64BE() + BigInt(batch.readInt32BE(LAST_OFFSET_DELTA))),
      timestamp: String(batch.readBigInt64BE(MAX_TIMESTAMP)),
      attributes: 0,
      key: null,
      value: batch,
      headers: {},
      batchContext: {},
    };
    return [standIn];
  }
}

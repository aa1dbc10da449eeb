import { messageOf } from '@mailtrail/events';
import type { KafkaMessage } from 'kafkajs';
import { AT, IS, MAGIC } from './batch-layout';
import { Decoder } from './exchange';
import { internal } from './internals';
import { readRecordBatch, type FetchedMessage } from './read-batch';

/** Once a fetch has unpacked this much, the rest of it is left for the next. */
const FETCH_BUDGET = 64 * 1024 * 1024;
/** About what an empty record takes in memory. */
const RECORD_COST = 500;
/** A marker's key is a version and a type, of two bytes each. This type is an abort. */
const ABORT = '\0\0';

export interface AbortedTransaction {
  producerId: string;
  firstOffset: number;
}

export interface PartitionRead {
  messages: FetchedMessage[];
  /** Where to go on: past every batch that was read, also one that gave no record. */
  next: number;
  /** The leader epoch of the last of those batches. */
  epoch?: number;
}

type Read = Awaited<ReturnType<typeof readRecordBatch>>;

const decodeOldFormat = internal('protocol/messageSet/decoder') as (
  decoder: Decoder,
  size: number,
) => Promise<KafkaMessage[]>;

export function newBudget(): { left: number } {
  return { left: FETCH_BUDGET };
}

/** The records from an offset on, without markers and without those of aborted transactions. */
export async function readPartition(
  batches: Buffer,
  from: number,
  aborted: AbortedTransaction[],
  budget: { left: number },
): Promise<PartitionRead> {
  const result: PartitionRead = { messages: [], next: from };
  const transactions = new Transactions(aborted);
  for (let rest = batches; budget.left > 0 && rest.length > AT.magic;) {
    const size = AT.leaderEpoch + rest.readInt32BE(AT.length);
    // A broker cuts its answer at a number of bytes, wherever that falls.
    if (size > rest.length) break;
    const batch = rest.subarray(0, size);
    rest = rest.subarray(size);

    const isCurrent = batch[AT.magic] === MAGIC;
    // Compaction takes records out of a batch, or all of them, but leaves it its last offset.
    const last =
      Number(batch.readBigInt64BE(AT.baseOffset)) +
      (isCurrent ? batch.readInt32BE(AT.lastOffsetDelta) : 0);
    result.next = Math.max(result.next, last + 1);
    const epoch = isCurrent ? batch.readInt32BE(AT.leaderEpoch) : -1;
    result.epoch = epoch < 0 ? undefined : epoch;
    if (isCurrent && (await transactions.hides(batch, last))) continue;

    const read = await (isCurrent ? readRecordBatch(batch) : readOldFormat(batch)).catch(
      (error: unknown) => standInFor(batch, last, error),
    );
    for (const message of read.messages) if (message.offset >= from) result.messages.push(message);
    budget.left -= read.size + RECORD_COST * read.messages.length;
  }
  return result;
}

/** Follows which producers are within an aborted transaction, as the batches go by. */
class Transactions {
  private readonly aborting = new Set<string>();
  /** The earliest is last. A broker lists them in the order in which they ended. */
  private readonly ahead: AbortedTransaction[];

  constructor(aborted: AbortedTransaction[]) {
    this.ahead = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  }

  /** Whether a batch is a marker, or was aborted. */
  async hides(batch: Buffer, lastOffset: number): Promise<boolean> {
    const attributes = batch.readInt16BE(AT.attributes);
    if ((attributes & (IS.transactional | IS.control)) === 0) return false;
    while ((this.ahead.at(-1)?.firstOffset ?? Infinity) <= lastOffset)
      this.aborting.add((this.ahead.pop() as AbortedTransaction).producerId);

    const producerId = String(batch.readBigInt64BE(AT.producerId));
    if ((attributes & IS.control) === 0) return this.aborting.has(producerId);
    const [marker] = (await readRecordBatch(batch)).messages;
    if (marker?.key?.slice(2, 4) === ABORT) this.aborting.delete(producerId);
    return true;
  }
}

function standInFor(batch: Buffer, offset: number, error: unknown): Read {
  const standIn = {
    unreadable: `cannot read a batch of records: ${messageOf(error)}`,
    offset,
    timestamp: batch[AT.magic] === MAGIC ? Number(batch.readBigInt64BE(AT.maxTimestamp)) : -1,
    key: undefined,
    value: batch,
    headers: {},
  };
  // It takes no room, but it may have taken the time to unpack that much.
  return { messages: [standIn], size: FETCH_BUDGET / 2 };
}

async function readOldFormat(batch: Buffer): Promise<Read> {
  const messages = (await decodeOldFormat(new Decoder(batch), batch.length)).map((old) => ({
    offset: Number(old.offset),
    timestamp: Number(old.timestamp),
    key: old.key?.toString(),
    value: old.value ?? Buffer.alloc(0),
    headers: {},
  }));
  return { messages, size: messages.reduce((sum, { value }) => sum + value.length, 0) };
}

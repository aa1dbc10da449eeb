import { checkErrorCode, Decoder, type Exchange } from './exchange';
import { internal } from './internals';
import {
  newBudget,
  readPartition,
  type AbortedTransaction,
  type PartitionRead,
} from './read-partition';

const MAX_BYTES = 10 * 1024 * 1024;
const PARTITION_BYTES = 1024 * 1024;

/** Where to read from. */
export interface Place {
  topic: string;
  partition: number;
  offset: number;
}

export interface Fetched<From extends Place> extends PartitionRead {
  from: From;
  /** Where the records end that may be read, which is before any open transaction. */
  end: number;
}

interface Answer {
  topic: string;
  partition: number;
  end: number;
  aborted: AbortedTransaction[];
  batches: Buffer;
}

const requestFor = internal('protocol/requests/fetch/v11/request') as (
  fetch: object,
) => Exchange<unknown>['request'];

/**
 * Reads committed records, in version 11, which every broker since Kafka 2.3 speaks. kafkajs's own
 * reader unpacks all that a fetch brings, and fails it whole for one batch that it cannot read. So a
 * few kilobytes from any producer could exhaust a consumer's memory or block a partition.
 */
export function fetchFrom<From extends Place>(
  places: From[],
  { wait, bytes = PARTITION_BYTES }: { wait: number; bytes?: number },
): Exchange<Fetched<From>[]> {
  const topics = places.map(({ topic, partition, offset }) => ({
    topic,
    partitions: [{ partition, fetchOffset: String(offset), maxBytes: bytes }],
  }));
  return {
    request: requestFor({
      replicaId: -1,
      maxWaitTime: wait,
      minBytes: 1,
      maxBytes: MAX_BYTES,
      topics,
    }),
    response: { decode: (data) => decode(data, places), parse: (fetched) => fetched },
  };
}

async function decode<From extends Place>(data: Buffer, places: From[]): Promise<Fetched<From>[]> {
  const decoder = new Decoder(data);
  const readAnswer = (topic: string): Answer => {
    const partition = decoder.readInt32();
    checkErrorCode(decoder.readInt16());
    decoder.forward(8); // high watermark
    const end = Number(decoder.readInt64().toString());
    decoder.forward(8); // earliest offset
    const aborted = decoder.readArray(() => ({
      producerId: decoder.readInt64().toString(),
      firstOffset: Number(decoder.readInt64().toString()),
    }));
    decoder.forward(4); // the replica to prefer
    return { topic, partition, end, aborted, batches: decoder.readBytes() ?? Buffer.alloc(0) };
  };
  const throttleTime = decoder.readInt32();
  checkErrorCode(decoder.readInt16());
  decoder.forward(4); // session
  const answers = decoder.readArray(() => {
    const topic = decoder.readString();
    return decoder.readArray(() => readAnswer(topic));
  });

  const budget = newBudget();
  const fetched: Fetched<From>[] = [];
  for (const { topic, partition, end, aborted, batches } of answers.flat()) {
    const from = places.find((each) => each.partition === partition && each.topic === topic);
    if (from)
      fetched.push({ from, end, ...(await readPartition(batches, from.offset, aborted, budget)) });
  }
  // The connection waits this long before its next request, as a broker's quota demands.
  return Object.assign(fetched, { clientSideThrottleTime: throttleTime });
}

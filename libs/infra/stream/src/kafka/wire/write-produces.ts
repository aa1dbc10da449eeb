import type { NewRecord } from '../../stream';
import { Encoder } from './exchange';
import { internal } from './internals';
import { compressBatch, writeRecordBatch } from './write-batch';

interface Produce {
  acks: number;
  timeout: number;
  compression?: number;
  topicData: { topic: string; partitions: { partition: number; messages: NewRecord[] }[] }[];
}

type Protocol = (choice: { version: number }) => (produce: Produce) => {
  request: { encode: () => Promise<Encoder> };
};

/** Version 3 brought today's record batch. The layout of the request has been the same since. */
const FIRST_VERSION = 3;

const definition = internal('protocol/requests/produce') as { protocol: Protocol };
const ownProtocol = definition.protocol;

/** Has kafkajs's producer write its records with `writeRecordBatch`. */
export function writeProduces(): void {
  definition.protocol = (choice) => (produce) => {
    const exchange = ownProtocol(choice)(produce);
    if (choice.version >= FIRST_VERSION) {
      exchange.request.encode = () => encode(produce);
    }
    return exchange;
  };
}

async function encode({ acks, timeout, compression = 0, topicData }: Produce): Promise<Encoder> {
  const request = new Encoder().writeString(null).writeInt16(acks).writeInt32(timeout);
  request.writeInt32(topicData.length);
  for (const { topic, partitions } of topicData) {
    request.writeString(topic).writeInt32(partitions.length);
    for (const { partition, messages } of partitions) {
      const batch = await compressBatch(writeRecordBatch(messages, Date.now()), compression);
      request.writeInt32(partition).writeBytes(batch);
    }
  }
  return request;
}

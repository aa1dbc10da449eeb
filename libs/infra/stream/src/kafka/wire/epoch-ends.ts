import { checkErrorCode, Decoder, Encoder, type Exchange } from './exchange';

const AS_A_CONSUMER = -1;
const ANY_LEADER = -1;

/**
 * Asks a leader where each partition's records of one leader epoch end, which kafkajs cannot. An
 * epoch that ends before what was read of it has been cut short. An unknown one is left out.
 */
export function epochEnds(
  topic: string,
  partitions: { partition: number; epoch: number }[],
): Exchange<[partition: number, end: number][]> {
  const request = new Encoder().writeInt32(AS_A_CONSUMER).writeInt32(1);
  request.writeString(topic).writeInt32(partitions.length);
  for (const { partition, epoch } of partitions)
    request.writeInt32(partition).writeInt32(ANY_LEADER).writeInt32(epoch);
  return {
    request: {
      apiKey: 23,
      apiVersion: 3,
      apiName: 'OffsetForLeaderEpoch',
      encode: () => Promise.resolve(request),
    },
    response: { decode, parse: (ends) => ends },
  };
}

function decode(data: Buffer): [number, number][] {
  const decoder = new Decoder(data);
  const readPartition = (): [number, number] => {
    checkErrorCode(decoder.readInt16());
    const partition = decoder.readInt32();
    decoder.forward(4); // the epoch
    return [partition, Number(decoder.readInt64().toString())];
  };
  decoder.forward(4); // throttle time
  const topics = decoder.readArray(() => {
    decoder.readString();
    return decoder.readArray(readPartition);
  });
  return topics.flat().filter(([, end]) => end >= 0);
}

import { Partitioners, type ICustomPartitioner } from 'kafkajs';

const SEED = 0x9747b28c;
const MIX = 0x5bd1e995;

/** Puts a key where Kafka's Java client and kafkajs do, without the latter's BigInts. */
export const createPartitioner: ICustomPartitioner = () => {
  const forOthers = Partitioners.DefaultPartitioner();
  return (choice) => {
    const { key } = choice.message;
    if (typeof key !== 'string') return forOthers(choice);
    return (murmur2(Buffer.from(key)) & 0x7fff_ffff) % choice.partitionMetadata.length;
  };
};

function murmur2(bytes: Buffer): number {
  const rest = bytes.length % 4;
  const end = bytes.length - rest;
  let hash = SEED ^ bytes.length;
  for (let at = 0; at < end; at += 4) {
    const word = Math.imul(bytes.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (rest > 0) hash = Math.imul(hash ^ bytes.readUIntLE(end, rest), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return hash ^ (hash >>> 15);
}

// A record batch as Kafka has stored and sent it since 0.11. kafkajs reads and writes it with a
// BigInt for each number and a buffer for each field, at several times the cost of these modules.
// The `records` benchmark compares the two writers.

/** Where each field starts. */
export const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  recordCount: 57,
  records: 61,
} as const;

export const MAGIC = 2;

/** Bits of the attributes. */
export const IS = { logAppendTime: 0x08, transactional: 0x10, control: 0x20 } as const;

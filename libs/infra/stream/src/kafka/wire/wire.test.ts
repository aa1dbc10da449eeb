// kafkajs's own code is the reference. The system tests add a broker, librdkafka and Java.
import fc from 'fast-check';
import { CompressionTypes, Partitioners } from 'kafkajs';
import { COMPRESSION_TYPES, registerCodecs } from '../codecs';
import { internal } from './internals';
import { createPartitioner } from './partitioner';
import { readRecordBatch } from './read-batch';
import { compressBatch, writeRecordBatch } from './write-batch';

const Decoder = internal('protocol/decoder');
const decodeBatch = internal('protocol/recordBatch/v0/decoder');
const { RecordBatch } = internal('protocol/recordBatch/v0');
const Record = internal('protocol/recordBatch/record/v0');

const NOW = Date.UTC(2026, 2, 2);
const text = fc.string({ unit: 'grapheme', maxLength: 80 });
const records = fc.array(
  fc.record({
    key: fc.option(text, { nil: undefined }),
    value: fc
      .constantFrom(0, 1, 63, 64, 8191, 8192, 70_000)
      .map((length) => Buffer.alloc(length, length)),
    headers: fc.dictionary(fc.stringMatching(/^h[a-zü-]{0,9}$/), text, { noNullPrototype: true }),
  }),
  { minLength: 1, maxLength: 80 },
);
const plain = ({ key, value, headers }) => ({
  key: key?.toString(),
  value: value.toString('base64'),
  headers: Object.entries(headers).map(([name, bytes]) => [name, bytes.toString()]),
});

registerCodecs();

test.each(Object.entries(COMPRESSION_TYPES))(
  'kafkajs reads what is written, with compression %s',
  (_, type) =>
    fc.assert(
      fc.asyncProperty(records, async (given) => {
        const batch = await compressBatch(writeRecordBatch(given, NOW), type);
        const read = await decodeBatch(new Decoder(batch));

        expect(read.records.map(plain)).toEqual(given.map(plain));
        expect(read.records.at(-1)).toMatchObject({
          offset: String(given.length - 1),
          timestamp: String(NOW),
        });
      }),
      { numRuns: 20 },
    ),
);

test.each(['None', 'GZIP'])('what kafkajs writes is read, with compression %s', (codec) =>
  fc.assert(
    fc.asyncProperty(records, fc.integer({ min: -9e7, max: 9e7 }), async (given, step) => {
      const { buffer } = await RecordBatch({
        compression: CompressionTypes[codec],
        firstOffset: 2 ** 40,
        firstTimestamp: NOW,
        producerId: 7,
        transactional: true,
        records: given.map((each, index) =>
          Record({ ...each, offsetDelta: 2 * index, timestampDelta: step * index }),
        ),
      });

      const { messages } = await readRecordBatch(buffer);

      expect(messages.map(plain)).toEqual(given.map(plain));
      expect(messages.map(({ offset, timestamp }) => [offset, timestamp])).toEqual(
        given.map((_, index) => [2 ** 40 + 2 * index, NOW + step * index]),
      );
    }),
    { numRuns: 20 },
  ),
);

test('a batch that is cut short anywhere in its records is refused', async () => {
  const batch = writeRecordBatch([{ key: 'a', value: Buffer.from('b'), headers: { c: 'd' } }], NOW);

  for (let length = 61; length < batch.length; length++) {
    await expect(readRecordBatch(batch.subarray(0, length))).rejects.toThrow(
      'it ends within a record',
    );
  }
});

test('a key goes to the partition that other clients give it', () => {
  const [ours, theirs] = [createPartitioner(), Partitioners.DefaultPartitioner()];

  fc.assert(
    fc.property(text, fc.integer({ min: 1, max: 500 }), (key, length) => {
      const partitionMetadata = Array.from({ length }, (_, partitionId) => ({ partitionId }));
      const choice = { topic: 'a', partitionMetadata, message: { key } };

      expect(ours(choice)).toBe(theirs(choice));
    }),
  );
});

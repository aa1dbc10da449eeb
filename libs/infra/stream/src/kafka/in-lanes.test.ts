import fc from 'fast-check';
import { MAX_BATCH_RECORDS } from '../stream';
import { inLanes } from './in-lanes';

const fetchOf = (sizes) =>
  sizes.map((length, partition) => Array.from({ length }, (_, offset) => ({ partition, offset })));

test('each partition stays whole, in order and in one lane, and no batch is too large', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 7000 }), { maxLength: 6 }), (sizes) => {
      const lanes = inLanes(fetchOf(sizes));

      expect(lanes.flat().every(({ length }) => length > 0 && length <= MAX_BATCH_RECORDS)).toBe(
        true,
      );
      for (const [partition, size] of sizes.entries()) {
        const runs = lanes
          .map((lane) => lane.flat().filter((record) => record.partition === partition))
          .filter(({ length }) => length > 0);
        expect(runs.map(({ length }) => length)).toEqual([size]);
        expect(runs[0].every(({ offset }, index) => offset === index)).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});

test('a small fetch is one batch, and a large one two lanes of about one size', () => {
  const sizesIn = (sizes) =>
    inLanes(fetchOf(sizes)).map((lane) => lane.map(({ length }) => length));

  expect(sizesIn([3, 5, 2])).toEqual([[10]]);
  expect(sizesIn([3000, 6000, 2000])).toEqual([[3000, 3000], [5000]]);
});

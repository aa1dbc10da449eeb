import fc from 'fast-check';
import { ticksUpTo } from './axis';

test.each([
  [0, 1, [0, 1]],
  [3, 1, [0, 1, 2, 3]],
  [615, 1, [0, 200, 400, 600, 800]],
  [0.06, 0.001, [0, 0.02, 0.04, 0.06]],
])('an axis up to %p has round ticks', (highest, smallest, ticks) => {
  expect(ticksUpTo(highest, smallest)).toEqual(ticks);
});

test('an axis of counts holds every value, in a few whole steps', () => {
  fc.assert(
    fc.property(fc.nat(1e8), (highest) => {
      const ticks = ticksUpTo(highest, 1);

      expect(ticks.at(-1)).toBeGreaterThanOrEqual(highest);
      expect(ticks.length).toBeLessThanOrEqual(5);
      expect(ticks.every(Number.isInteger)).toBe(true);
    }),
  );
});

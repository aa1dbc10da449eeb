import fc from 'fast-check';
import { extendTrail, trailUpTo } from './trail';

test('going back never stops short of a position, and overshoots by no more than the way there', () => {
  const pauses = fc.array(fc.integer({ min: 1, max: 10_000 }), { minLength: 1, maxLength: 300 });

  fc.assert(
    fc.property(pauses, (waits) => {
      let now = 0;
      const steps = waits.map((wait, offset) => [(now += wait), offset]);
      const trail = steps.reduce(extendTrail, []);

      for (const [position, offset] of steps) {
        const [reached, resumesAt] = trailUpTo(trail, position).at(-1);
        expect(resumesAt <= offset && position - reached <= now - position).toBe(true);
      }
    }),
    { numRuns: 30 },
  );
});

test('a hundred thousand steps leave a few dozen', () => {
  let trail = [];
  for (let step = 1; step <= 100_000; step++) trail = extendTrail(trail, [step * 500, step]);

  expect(trail.length).toBeLessThan(40);
});

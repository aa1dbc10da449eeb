import { Suspects } from './suspects';

/** When claimant 7 is first given up on, if it seems dead at each of these seconds but the `seen`. */
function givenUpAt(seconds, { seen, outage } = {}) {
  const suspects = new Suspects(9000);
  return seconds.find((second) => {
    if (second === outage) suspects.forget();
    return suspects.look(second === seen ? [] : [7], second * 1000).length > 0;
  });
}

const STEADY = [3, 6, 9, 12, 15, 18, 21];

test('a claimant is given up on once it has seemed dead for the whole grace', () => {
  expect(givenUpAt(STEADY)).toBe(12);
});

test('a sign of life, or an outage, starts the grace again', () => {
  expect([givenUpAt(STEADY, { seen: 6 }), givenUpAt(STEADY, { outage: 9 })]).toEqual([18, 18]);
});

test('a time in which nobody looked counts for little', () => {
  expect(givenUpAt([3, 600, 603])).toBe(603);
});

import { Stalls } from './stalls';

const [stuck, busy] = [0, 1].map((partition) => ({ name: 'mta.raw', partition, offset: 7 }));
const PROBLEM = 'cannot get past offset 7 in partition 0 of mta.raw';

function after(fetches, fetched, stalls = new Stalls()) {
  for (let count = 0; count < fetches; count++) stalls.note(fetched);
  return stalls;
}

afterEach(() => jest.useRealTimers());

test('fetches that get nowhere while records wait are a problem, until one gets further', () => {
  const stalls = after(5, [{ from: stuck, next: 7, end: 9 }]);

  expect(stalls.problem()).toBe(PROBLEM);
  expect(after(1, [{ from: stuck, next: 8, end: 9 }], stalls).problem()).toBeUndefined();
});

test('a partition at its end is none', () => {
  expect(after(100, [{ from: stuck, next: 7, end: 7 }]).problem(-1)).toBeUndefined();
});

test('beside a busy partition, one that gets nothing is a problem only after a time', () => {
  jest.useFakeTimers();
  const stalls = after(100, [
    { from: stuck, next: 7, end: 9 },
    { from: busy, next: 8, end: 9 },
  ]);
  expect(stalls.problem(1000)).toBeUndefined();

  jest.advanceTimersByTime(1001);

  expect(stalls.problem(1000)).toBe(PROBLEM);
});

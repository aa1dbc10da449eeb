import { Lag } from './lag';

const MINUTE = 60_000;

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** A stream with one partition, for the answers that a real one gives only when it is broken. */
function lagOf(timeAt, positions = () => Promise.resolve([{ partition: 0, next: 3, end: 5 }])) {
  return new Lag({ positions, timeAt }, () => [['group', ['topic']]]);
}

test.each([
  ['has no time', () => Promise.resolve(undefined)],
  ['is dated in the future', () => Promise.resolve(Date.now() + 600 * MINUTE)],
  ['cannot be read', () => Promise.reject(new Error('corrupt batch'))],
])('a record that %s counts from when it was first seen waiting', async (_, timeAt) => {
  const lag = lagOf(timeAt);
  await lag.measure();

  jest.advanceTimersByTime(10 * MINUTE);

  expect(await lag.measure()).toMatchObject([{ lag_records: 2, lag_seconds: 600 }]);
});

test('the record that a group is stuck on is fetched once', async () => {
  const timeAt = jest.fn(() => Promise.resolve(Date.now() - MINUTE));
  const lag = lagOf(timeAt);
  await lag.measure();

  jest.advanceTimersByTime(MINUTE);

  expect(await lag.measure()).toMatchObject([{ lag_seconds: 120 }]);
  expect(timeAt).toHaveBeenCalledTimes(1);
});

test('a stream that does not answer is an outage', async () => {
  const measuring = lagOf(undefined, () => new Promise(() => undefined)).measure();

  jest.advanceTimersByTime(5000);

  await expect(measuring).rejects.toMatchObject({ name: 'OutageError' });
});

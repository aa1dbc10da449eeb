import { loadSettings } from '@mailtrail/settings';
import { holdAfter, retryWait } from './backoff';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const schedule = loadSettings({}).webhookRetryDelays;
const answer = (code, retryAfter) => ({ status: 'failed', response_status_code: code, retryAfter });

test('the default schedule has nine waits and then ends', () => {
  const waits = Array.from({ length: 10 }, (_, made) => retryWait(answer(500), made, schedule, 0));

  expect(waits).toEqual([
    ...[5 * SECOND, 5 * MINUTE, 30 * MINUTE],
    ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR),
    undefined,
  ]);
});

test('jitter adds up to a tenth', () => {
  expect(retryWait(answer(500), 0, schedule, 1)).toBeCloseTo(5500);
});

test('a success is not retried', () => {
  expect(retryWait({ status: 'delivered' }, 0, schedule, 0)).toBeUndefined();
});

test.each([
  ['lengthens a wait', 0, MINUTE, MINUTE],
  ['never shortens one', 1, SECOND, 5 * MINUTE],
  ['counts for a day at most', 0, Infinity, 24 * HOUR],
  ['buys no extra attempt', 9, MINUTE, undefined],
])('Retry-After %s', (_, made, retryAfter, expected) => {
  expect(retryWait(answer(429, retryAfter), made, schedule, 0)).toBe(expected);
});

test.each([
  [429, undefined, SECOND],
  [502, undefined, SECOND],
  [504, MINUTE, MINUTE],
  [503, MINUTE, MINUTE],
  [429, HOUR, 5 * MINUTE],
  [503, undefined, 0],
  [500, MINUTE, 0],
  [null, undefined, 0],
])('status %s with Retry-After %s holds the endpoint for %s ms', (code, retryAfter, expected) => {
  expect(holdAfter(answer(code, retryAfter))).toBe(expected);
});

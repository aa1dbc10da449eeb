import { loadSettings } from '@mailtrail/settings';
import { healthAfter } from './health';

const [SECOND, MINUTE, DAY] = [1000, 60_000, 86_400_000];
const policy = loadSettings({});

/** Each step is a time and the status code that was answered then. */
function after(steps, start = { status: 'active', reason: null }) {
  return steps.reduce((health, [now, code]) => {
    const result = { status: code < 300 ? 'delivered' : 'failed', response_status_code: code };
    return healthAfter(health, result, now, policy);
  }, start);
}
const failures = (count, apart) => Array.from({ length: count }, (_, n) => [n * apart, 500]);

test('a burst of failures does not degrade an endpoint, nor do a few over a long time', () => {
  expect(after(failures(1000, 10)).status).toBe('active');
  expect(after(failures(4, 30 * MINUTE)).status).toBe('active');
});

test('five failures in a row over a minute degrade it, and it is left alone until its probe', () => {
  expect(after(failures(5, 15 * SECOND))).toMatchObject({
    status: 'degraded',
    reason: 'failing',
    heldUntil: MINUTE + 30 * SECOND,
  });
});

test('a success starts the count again', () => {
  const health = after([...failures(4, MINUTE), [4 * MINUTE, 204], [5 * MINUTE, 500]]);

  expect(health).toMatchObject({ status: 'active', streak: { failures: 1 } });
});

test('one success makes a degraded endpoint active, with nothing holding it back', () => {
  const health = after([...failures(9, MINUTE), [9 * MINUTE, 204]]);

  expect(health).toEqual({ status: 'active', reason: 'recovered' });
});

test('five days of failure pause it', () => {
  expect(after(failures(5, DAY)).status).toBe('degraded');
  expect(after(failures(6, DAY))).toMatchObject({ status: 'paused', reason: 'failed_too_long' });
});

test('weeks in which nothing was sent do not count as failure', () => {
  expect(after([...failures(9, MINUTE), [30 * DAY, 500]]).status).toBe('degraded');
});

test('a 410 pauses it at once, and a success that was under way does not resume it', () => {
  expect(
    after([
      [0, 410],
      [1, 204],
    ]),
  ).toMatchObject({ status: 'paused', reason: 'gone' });
});

test('a success that was under way does not lift the hold of a 429', () => {
  expect(
    after([
      [0, 429],
      [1, 204],
    ]).heldUntil,
  ).toBe(SECOND);
});

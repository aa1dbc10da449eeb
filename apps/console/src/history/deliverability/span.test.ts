import { instantsOf, instantsOfBucket, spanOf } from './span';

const span = (query) => spanOf(new URLSearchParams(query), '2026-03-02');

test('a preset ends today, and a short span goes by hours', () => {
  expect(span('')).toEqual({ preset: '7d', first: '2026-02-24', last: '2026-03-02', grain: 'day' });
  expect(span('last=today')).toMatchObject({ first: '2026-03-02', grain: 'hour' });
  expect(span('from=2025-12-31&to=2026-01-02')).toEqual({
    first: '2025-12-31',
    last: '2026-01-02',
    grain: 'hour',
  });
});

test.each([
  'from=2026-02-30&to=2026-03-02',
  'from=2026-03-02&to=2026-03-01',
  'from=2025-03-02&to=2026-03-02',
  'from=x&to=y',
  'from=2026-03-01',
])('%s, which the API would refuse, gives the default', (query) => {
  expect(span(query)).toEqual(span(''));
});

test("a day's events run from one local midnight to the next, and an hour's for an hour", () => {
  expect(instantsOf({ first: '2026-03-28', last: '2026-03-31' })).toEqual({
    from: new Date(2026, 2, 28).toISOString(),
    to: new Date(2026, 3, 1).toISOString(),
  });
  expect(instantsOfBucket('2026-06-10T23:15:00Z').to).toBe('2026-06-11T00:15:00.000Z');
});

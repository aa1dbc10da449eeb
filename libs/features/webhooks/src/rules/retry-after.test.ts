import { parseRetryAfter } from './retry-after';

test.each([
  ['120', 120_000],
  ['Wed, 10 Jun 2026 14:31:00 GMT', 60_000],
  ['Wed, 10 Jun 2026 14:00:00 GMT', 0],
  ['-5', undefined],
  ['1.5', undefined],
  ['soon GMT', undefined],
  [['1', '2'], undefined],
  [undefined, undefined],
])('Retry-After %j asks for %s ms', (header, expected) => {
  expect(parseRetryAfter(header, Date.parse('2026-06-10T14:30:00Z'))).toBe(expected);
});

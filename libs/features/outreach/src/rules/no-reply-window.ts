import { z } from 'zod';

const DAY = 86_400_000;
const UNITS: [RegExp, number][] = [
  [/^(?:|ms|milliseconds?)$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|mins?|minutes?)$/, 60_000],
  [/^(?:h|hrs?|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|weeks?)$/, 7 * DAY],
];
const EXPECTED = 'expected milliseconds or a span such as "4h" or "3 days", up to 90 days';

/** In milliseconds. */
export const noReplyWindow = z
  .union([z.number(), z.string().max(40)], { error: EXPECTED })
  .transform((given, context) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(String(given)) ?? [];
    const size = UNITS.find(([name]) => name.test(unit.toLowerCase()))?.[1];
    const window = Math.round(Number(amount) * Number(size));
    if (!(window >= 1 && window <= 90 * DAY)) context.addIssue(EXPECTED);
    return window;
  });

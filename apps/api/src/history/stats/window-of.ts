import { bucketAt, SPANS, type Window } from '@mailtrail/history';
import { invalid } from '../../http/api-error';

export interface WindowQuery {
  from?: string;
  to?: string;
  timezone?: string;
}

export interface WindowLimits {
  /** How many buckets before `to` the window starts, unless `from` is given. */
  reach: number;
  maxLength: number;
}

const LIMITS = { day: { reach: 30, maxLength: 365 }, hour: { reach: 168, maxLength: 720 } };

export function windowOf(
  query: WindowQuery,
  grain: Window['grain'],
  { reach, maxLength }: WindowLimits = LIMITS[grain],
): Window {
  const zone = query.timezone ?? 'UTC';
  const bucketOf = (param: 'from' | 'to'): number | undefined => {
    const text = query[param];
    if (text === undefined) return undefined;
    if (isDay(text) !== (grain === 'day')) {
      throw invalid({ param, message: '"from" and "to" must both be days, or both be times' });
    }
    if (grain === 'day') return Date.parse(text);
    if (query.timezone && !text.endsWith('Z')) {
      throw invalid({ param, message: 'with a timezone, give the time in UTC, ending in Z' });
    }
    return bucketAt(Date.parse(text), grain, zone);
  };

  const last = bucketOf('to') ?? bucketAt(Date.now(), grain, zone);
  const first = bucketOf('from') ?? last - reach * SPANS[grain];
  const length = Math.floor((last - first) / SPANS[grain]) + 1;
  if (length < 1) throw invalid({ param: 'from', message: 'it is later than "to"' });
  if (length > maxLength) {
    throw invalid({ param: 'from', message: `the window is over ${maxLength} ${grain}s` });
  }
  return { grain, zone, first, length };
}

export function isDay(text: string): boolean {
  return !text.includes('T');
}

import { isoDay } from '../../text/format';
import { keyIn } from '../../text/tables';

/** The most that the statistics take. */
const MAX_DAYS = 365;
const HOUR = 3_600_000;

export const PRESETS = {
  today: ['Today', 1],
  '7d': ['7 days', 7],
  '30d': ['30 days', 30],
  '90d': ['90 days', 90],
} as const;

/** Whole days in the browser's zone, with both ends. */
export interface Span {
  preset?: keyof typeof PRESETS;
  first: string;
  last: string;
  grain: 'hour' | 'day';
}

/** As the search takes them: the end is exclusive. */
export interface Instants {
  from: string;
  to: string;
}

export function startOf(day: string, daysLater = 0): Date {
  const date = new Date(`${day}T12:00`);
  return new Date(date.getFullYear(), date.getMonth(), date.getDate() + daysLater);
}

export function spanOf(params: URLSearchParams, today = isoDay(new Date())): Span {
  const [first, last] = [params.get('from') ?? '', params.get('to') ?? ''];
  if (!faultOf(first, last)) return { first, last, grain: grainOf(daysIn(first, last)) };

  const preset = keyIn(PRESETS, params.get('last')) ?? '7d';
  const [, days] = PRESETS[preset];
  return { preset, first: isoDay(startOf(today, 1 - days)), last: today, grain: grainOf(days) };
}

export function faultOf(first: string, last: string): string | undefined {
  if ([first, last].some((day) => day < '1970' || isoDay(startOf(day)) !== day))
    return 'Give two days.';
  if (first > last) return 'The last day comes before the first.';
  return daysIn(first, last) > MAX_DAYS ? `Choose at most ${MAX_DAYS} days.` : undefined;
}

export function instantsOf({ first, last }: Pick<Span, 'first' | 'last'>): Instants {
  return { from: startOf(first).toISOString(), to: startOf(last, 1).toISOString() };
}

/** A bucket of a series is a day, or the instant at which an hour starts. */
export function instantsOfBucket(bucket: string): Instants {
  if (!bucket.includes('T')) return instantsOf({ first: bucket, last: bucket });
  const start = Date.parse(bucket);
  return { from: new Date(start).toISOString(), to: new Date(start + HOUR).toISOString() };
}

const daysIn = (first: string, last: string): number =>
  (Date.parse(last) - Date.parse(first)) / (24 * HOUR) + 1;
const grainOf = (days: number): Span['grain'] => (days <= 3 ? 'hour' : 'day');

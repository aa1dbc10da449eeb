import { offsetsAt } from '@mailtrail/io';

const HOUR = 3_600_000;
const DAY = 86_400_000;

/** A run of whole days or hours of a time zone. */
export interface Window {
  grain: 'day' | 'hour';
  zone: string;
  /** The first day's midnight as if the zone were UTC, or the instant of the first hour. */
  first: number;
  length: number;
}

export const SPANS = { day: DAY, hour: HOUR };

/** The day or hour that an instant falls in, in the form of `Window.first`. */
export function bucketAt(time: number, grain: Window['grain'], zone: string): number {
  const utcDay = Math.floor(time / DAY) * DAY;
  const day = [utcDay + DAY, utcDay].find((day) => startOfDay(day, zone) <= time) ?? utcDay - DAY;
  return grain === 'day' ? day : time - ((time - startOfDay(day, zone)) % HOUR);
}

/** The instant at which each bucket starts, and then the one at which the last ends. */
export function boundsOf({ grain, zone, first, length }: Window): number[] {
  return Array.from({ length: length + 1 }, (_, index) =>
    grain === 'day' ? startOfDay(first + index * DAY, zone) : first + index * HOUR,
  );
}

export function labelsOf({ grain, first, length }: Window): string[] {
  return Array.from({ length }, (_, index) => {
    const text = new Date(first + index * SPANS[grain]).toISOString();
    return grain === 'day' ? text.slice(0, 10) : `${text.slice(0, 19)}Z`;
  });
}

export function windowBefore(window: Window): Window {
  return { ...window, first: window.first - window.length * SPANS[window.grain] };
}

export function inHours(window: Window): Window {
  const bounds = boundsOf(window);
  const [first, end] = [Math.min(...bounds), Math.max(...bounds)];
  return { grain: 'hour', zone: window.zone, first, length: Math.ceil((end - first) / HOUR) };
}

function startOfDay(day: number, zone: string): number {
  return day - (offsetsAt(zone, day)[0] ?? 0);
}

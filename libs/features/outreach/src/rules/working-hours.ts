import { DateTime } from 'luxon';
import { DAY_NAMES, type Scheduling } from './scheduling';

/** The first instant from `time` on that lies in working hours. */
export function nextOpening(time: number, { timezone, workingHours }: Scheduling): number {
  if (!workingHours) return time;
  const { start, end } = workingHours;
  const days = workingHours.days.map((day) =>
    typeof day === 'number' ? day % 7 : DAY_NAMES.indexOf(day),
  );

  // Hours that cross midnight belong to the day on which they start, which may be yesterday.
  for (let offset = -1; ; offset++) {
    const day = local(time, timezone).plus({ days: offset }).startOf('day');
    if (!days.includes(day.weekday % 7)) continue;
    const opens = Math.max(time, onTheClock(day, start));
    if (opens < onTheClock(end < start ? day.plus({ days: 1 }) : day, end)) return opens;
  }
}

/** The calendar day that a daily cap counts in, with the instant at which it ends. */
export function dayOf(time: number, timezone: string): { start: number; end: number } {
  const now = local(time, timezone);
  return { start: now.startOf('day').toMillis(), end: now.endOf('day').toMillis() + 1 };
}

function onTheClock(day: DateTime, clock: string): number {
  const [hour, minute] = clock.split(':').map(Number);
  return day.set({ hour, minute }).toMillis();
}

function local(time: number, timezone: string): DateTime {
  return DateTime.fromMillis(time, { zone: timezone.replace(/^([+-]\d\d):?/, 'UTC$1:') });
}

import type { Scheduling } from './scheduling';
import { dayOf, nextOpening } from './working-hours';

export interface Pace {
  scheduling: Scheduling;
  lastColdAt: number | null;
}

export interface Allowance {
  dailyCap: number;
  /** The cold mails counted on the day of `countedAt`. */
  coldCount: number;
  countedAt: number;
}

export function usedOn(time: number, allowance: Allowance, timezone: string): number {
  return allowance.countedAt >= dayOf(time, timezone).start ? allowance.coldCount : 0;
}

/** The first instant from `from` on at which a mailbox may send cold mail. */
export function nextColdTime(from: number, pace: Pace, allowance: Allowance): number {
  const { scheduling, lastColdAt } = pace;
  const afterGap = lastColdAt === null ? from : lastColdAt + scheduling.minGapSeconds * 1000;
  const at = nextOpening(Math.max(from, afterGap), scheduling);
  return usedOn(at, allowance, scheduling.timezone) < allowance.dailyCap
    ? at
    : nextOpening(dayOf(at, scheduling.timezone).end, scheduling);
}

/**
 * When a cold mail that joins the queue now is likely to go. `planned` holds the estimates of the
 * queue's last day, in order. The pool counts as one mailbox, so pins can make it later.
 */
export function estimateColdTime(
  now: number,
  { scheduling, lastColdAt }: Pace,
  pool: Allowance[],
  planned: number[],
): number {
  const last = Math.max(planned.at(-1) ?? 0, lastColdAt ?? 0);
  const countedAt = Math.max(now, last);
  const { start } = dayOf(countedAt, scheduling.timezone);
  const sum = (count: (mailbox: Allowance) => number): number =>
    pool.reduce((total, mailbox) => total + count(mailbox), 0);
  const coldCount =
    sum((mailbox) => (mailbox.countedAt >= start ? mailbox.coldCount : 0)) +
    planned.filter((at) => Math.max(at, now) >= start).length;
  const whole = { dailyCap: sum(({ dailyCap }) => dailyCap), coldCount, countedAt };
  return nextColdTime(now, { scheduling, lastColdAt: last }, whole);
}

import { domainOf } from '@mailtrail/events';
import { GRAINS, type Counter, type Grain } from '../../rules/counts/counters';
import {
  addGroup,
  groupsOfEvent,
  groupsOfLateBounce,
  groupsOfMessage,
  type CountGroup,
} from '../../rules/counts/dimensions';
import { measureEvent, parseTime } from '../../rules/counts/measure-event';
import type { EventRow, MessageRow, RecipientRow } from '../../rules/rows';
import type { Periods } from '../periods/periods.sql';
import { Bucket } from './bucket';

/** When a recipient was last counted for something in a group. */
interface Counted {
  counter: Counter;
  group: CountGroup;
  time: number;
}

/**
 * What a batch changes in the rollups. A timeline is taken away as it was stored, and added as it
 * now is. So a repeat comes to nothing, and whatever was corrected moves to where it belongs.
 */
export class Tally {
  private readonly buckets = new Map<string, Bucket>();
  /** The last that were asked for, since most events of a batch share them. */
  private recent?: { workspace: string; period: number; day: Bucket; quarter: Bucket };

  constructor(private readonly periods: Periods) {}

  /** Leaves out the domains in which it counts as before, since there can be very many. */
  replaceMessage(
    before: MessageRow | undefined,
    after: MessageRow | undefined,
    recordedAt: string,
  ): void {
    const stays = before && after?.created_at === before.created_at;
    const besides = (other?: MessageRow): Set<string> | undefined =>
      stays ? new Set(other?.recipient_domains) : undefined;
    if (before) this.addMessage(-1, before, recordedAt, besides(after));
    if (after) this.addMessage(1, after, recordedAt, besides(before));
  }

  addMessage(sign: 1 | -1, message: MessageRow, recordedAt: string, besides?: Set<string>): void {
    const period = this.periods.at(recordedAt)?.id;
    if (!period || message.is_restored || message.recipient_domains.length === 0) return;
    const { day, quarter } = this.at(message.workspace_id, period, parseTime(message.created_at));
    const groups = groupsOfMessage(message);
    for (const domain of message.recipient_domains) {
      if (!besides?.has(domain)) addGroup(groups, 'recipient_domain', domain);
    }
    for (const group of groups) {
      day.of(group).count('sends', sign);
      quarter.of(group).count('sends', sign);
    }
  }

  /** `events` are in order: all of the recipient's, or one excerpt as it was and as it is. */
  addRecipient(
    sign: 1 | -1,
    message: MessageRow,
    recipient: RecipientRow,
    events: EventRow[],
  ): void {
    const { workspace_id: workspace } = message;
    const shared = groupsOfMessage(message);
    addGroup(shared, 'recipient_domain', domainOf(recipient.address));
    const counted: Counted[] = [];

    for (const event of events) {
      const period = this.periods.at(event.recorded_at)?.id;
      if (!period || event.is_restored) continue;
      const measures = measureEvent(event, recipient, events);
      const time = parseTime(event.occurred_at);
      const { day, quarter } = this.at(workspace, period, time);

      for (const group of groupsOfEvent(shared, message, recipient, event)) {
        const [ofDay, ofQuarter] = [day.of(group), quarter.of(group)];
        ofDay.measure(measures, sign);
        ofQuarter.measure(measures, sign);
        for (const counter of measures.distinct ?? []) {
          const last = countAgain(counted, { counter, group, time });
          if (last === undefined) {
            ofDay.count(counter, sign);
            ofQuarter.count(counter, sign);
            continue;
          }
          // Whether it counts again depends on where a bucket or a window starts, so the reader decides.
          for (const grain of ['day', 'quarter'] as const) {
            if (floor(last, grain) === floor(time, grain)) continue;
            const again = this.bucket(workspace, period, grain, time, floor(last, grain));
            again.of(group).count(counter, sign);
          }
        }
      }
      if (event.id !== recipient.late_bounce?.event_id) continue;
      for (const group of groupsOfLateBounce(shared, message, recipient, event)) {
        day.of(group).count('late_bounces', sign);
        quarter.of(group).count('late_bounces', sign);
      }
    }
  }

  /** The changes as a JSON array of rollups, or nothing if there are none. */
  toJson(): string | undefined {
    const rows = [...this.buckets.values()].flatMap((bucket) => bucket.rows());
    return rows.length > 0 ? JSON.stringify(rows) : undefined;
  }

  private at(workspace: string, period: number, time: number): Record<Grain, Bucket> {
    const { recent } = this;
    const isRecent =
      recent?.workspace === workspace &&
      recent.period === period &&
      recent.quarter.startsAt === floor(time, 'quarter');
    if (isRecent) return recent;
    const day = this.bucket(workspace, period, 'day', time);
    const quarter = this.bucket(workspace, period, 'quarter', time);
    this.recent = { workspace, period, day, quarter };
    return this.recent;
  }

  private bucket(
    workspace: string,
    period: number,
    grain: Grain,
    time: number,
    countedAt?: number,
  ): Bucket {
    const startsAt = floor(time, grain);
    const key = `${workspace} ${period} ${grain} ${startsAt} ${countedAt ?? ''}`;
    const bucket =
      this.buckets.get(key) ?? new Bucket(workspace, period, grain, startsAt, countedAt);
    this.buckets.set(key, bucket);
    return bucket;
  }
}

/** Notes the new time, and gives the one before. */
function countAgain(counted: Counted[], now: Counted): number | undefined {
  const { dimension, value } = now.group;
  const before = counted.find(
    ({ counter, group }) =>
      counter === now.counter && group.dimension === dimension && group.value === value,
  );
  const last = before?.time;
  if (before) before.time = now.time;
  else counted.push(now);
  return last;
}

function floor(time: number, grain: Grain): number {
  return Math.floor(time / GRAINS[grain]) * GRAINS[grain];
}

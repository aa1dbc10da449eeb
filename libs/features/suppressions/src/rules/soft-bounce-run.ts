import { MAX_SOFT_BOUNCE_LIMIT, type EmailEvent, type EmailEventType } from '@mailtrail/events';

export type SoftBounce = Pick<EmailEvent, 'id' | 'occurred_at' | 'email_id' | 'recipient_id'>;

/** An address's last delivery, and the messages that have bounced softly since, the latest first. */
export interface Run {
  delivered_at: string | null;
  bounces: SoftBounce[];
}

export const NO_RUN: Run = { delivered_at: null, bounces: [] };

const RUN_TYPES: EmailEventType[] = [
  'email.delivered',
  'email.bounced',
  'email.out_of_band_bounce',
];

export function mayBearOnRun(type: EmailEventType): boolean {
  return RUN_TYPES.includes(type);
}

export function bearsOnRun({ type, detail }: EmailEvent): boolean {
  return mayBearOnRun(type) && (type === 'email.delivered' || detail.bounce_type === 'soft');
}

export function runOf({ type, id, occurred_at, email_id, recipient_id }: EmailEvent): Run {
  return type === 'email.delivered'
    ? { delivered_at: occurred_at, bounces: [] }
    : { delivered_at: null, bounces: [{ id, occurred_at, email_id, recipient_id }] };
}

/** What two runs say together. The result is the same in any order, and with any repeats. */
export function mergeRuns(a: Run, b: Run): Run {
  const delivered_at =
    (a.delivered_at ?? '') > (b.delivered_at ?? '') ? a.delivered_at : b.delivered_at;
  const bounces = [...a.bounces, ...b.bounces]
    .filter(({ occurred_at }) => occurred_at > (delivered_at ?? ''))
    .sort((x, y) => (x.occurred_at + x.id > y.occurred_at + y.id ? -1 : 1))
    .filter(
      ({ email_id }, index, all) => all.findIndex((first) => first.email_id === email_id) === index,
    );
  return { delivered_at, bounces: bounces.slice(0, MAX_SOFT_BOUNCE_LIMIT) };
}

import { remembering } from '@mailtrail/events';
import type { EventRow, RecipientRow } from '../rows';
import type { Counter, Stage } from './counters';

export interface Measures {
  /** Counted for every event. */
  each?: Counter[];
  /** Counted once for a recipient in a day or an hour. */
  distinct?: Counter[];
  latencies?: Partial<Record<Stage, number>>;
}

const SECOND = 1000;

export const parseTime = remembering(Date.parse);

/** What one event adds. `events` are all of its recipient's, in order. */
export function measureEvent(
  event: EventRow,
  recipient: RecipientRow,
  events: EventRow[],
): Measures {
  switch (event.type) {
    case 'email.accepted':
      return recipient.rejection_reason === 'recipient_suppressed' ? {} : { each: ['accepted'] };
    case 'email.processed':
      return {
        each: ['processed'],
        latencies: { processing: rounded(since(recipient.accepted_at, event)) },
      };
    case 'email.deferred':
      return { distinct: ['deferred'] };
    case 'email.delivered':
      return {
        distinct: recipient.late_bounce ? ['delivered', 'taken_back'] : ['delivered'],
        latencies:
          event === events.find(({ type }) => type === event.type)
            ? deliveryLatencies(event, recipient)
            : undefined,
      };
    case 'email.bounced':
      return { each: ['bounced', event.detail?.bounce_type ?? 'undetermined'] };
    case 'email.rejected':
      return { distinct: ['rejected'] };
    case 'email.out_of_band_bounce':
      return { each: ['oob_bounces'] };
    case 'email.opened':
      return event.detail?.is_prefetched
        ? { each: ['opens'], distinct: ['unique_opens'] }
        : {
            each: ['opens', 'opens_non_prefetched'],
            distinct: ['unique_opens', 'unique_opens_non_prefetched'],
          };
    case 'email.clicked':
      return { each: ['clicks'], distinct: ['unique_clicks'] };
    case 'email.unsubscribed':
    case 'email.list_unsubscribed':
      return { each: ['unsubscribes'] };
    case 'email.complained':
      return { distinct: ['complained'] };
  }
}

/** A log that counts whole seconds has most deliveries take none, so the server's own figure is better. */
function deliveryLatencies(
  event: EventRow,
  { accepted_at, processed_at }: RecipientRow,
): Measures['latencies'] {
  const [total, delivery] = [since(accepted_at, event), since(processed_at, event)];
  const delay = event.detail?.delay_ms;
  // It is that of the last queue, and so leaves out any time that others had the mail.
  if (delay === undefined || total === undefined || total > delay + SECOND) {
    return { delivery: rounded(delivery), total: rounded(total) };
  }
  const processing = total - (delivery ?? total);
  return {
    delivery: rounded(processing > SECOND ? delay - processing : delay),
    total: rounded(delay),
  };
}

function since(start: string | null, { occurred_at }: EventRow): number | undefined {
  return start === null ? undefined : parseTime(occurred_at) - parseTime(start);
}

function rounded(ms: number | undefined): number | undefined {
  return ms === undefined ? undefined : roundLatency(ms);
}

/** To one of 35 round numbers in each power of ten, which is never more than 5% off. */
function roundLatency(ms: number): number {
  if (ms < 10) return Math.max(0, ms);
  const unit = 10 ** (String(ms).length - 2);
  const step = unit * (ms < 20 * unit ? 1 : ms < 50 * unit ? 2 : 5);
  return Math.round(ms / step) * step;
}

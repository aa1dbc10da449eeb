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

export const parseTime = remembering(Date.parse);

/** What one event adds. `events` are all of its recipient's, in order. */
export function measureEvent(
  event: EventRow,
  recipient: RecipientRow,
  events: EventRow[],
): Measures {
  const since = (start: string | null): number | undefined =>
    start === null ? undefined : roundLatency(parseTime(event.occurred_at) - parseTime(start));

  switch (event.type) {
    case 'email.accepted':
      return recipient.rejection_reason === 'recipient_suppressed' ? {} : { each: ['accepted'] };
    case 'email.processed':
      return { each: ['processed'], latencies: { processing: since(recipient.accepted_at) } };
    case 'email.deferred':
      return { distinct: ['deferred'] };
    case 'email.delivered':
      return {
        distinct: ['delivered'],
        latencies:
          event === events.find(({ type }) => type === event.type)
            ? { delivery: since(recipient.processed_at), total: since(recipient.accepted_at) }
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

/** To one of 35 round numbers in each power of ten, which is never more than 5% off. */
function roundLatency(ms: number): number {
  if (ms < 10) return Math.max(0, ms);
  const unit = 10 ** (String(ms).length - 2);
  const step = unit * (ms < 20 * unit ? 1 : ms < 50 * unit ? 2 : 5);
  return Math.round(ms / step) * step;
}

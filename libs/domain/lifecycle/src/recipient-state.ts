import type {
  BounceType,
  EmailEventType,
  RecipientStatus,
  RejectionReason,
} from '@mailtrail/events';
import { recipientStatus } from './recipient-status';
import type { TimelineEvent } from './timeline';

export interface RecipientState {
  status: RecipientStatus;
  accepted_at: string | null;
  processed_at: string | null;
  delivered_at: string | null;
  deferral_count: number;
  open_count: number;
  click_count: number;
  rejection_reason: RejectionReason | null;
  /** Set only when bounced. */
  bounce_type: BounceType | null;
  /** Those of the bounce, or of the last deferral while the recipient is deferred. */
  bounce_code: string | null;
  bounce_description: string | null;
}

/** Everything that is shown of a recipient, from its events in timeline order. */
export function recipientState(events: readonly TimelineEvent[]): RecipientState {
  const first = (type: EmailEventType): TimelineEvent | undefined =>
    events.find((event) => event.type === type);
  const count = (type: EmailEventType): number =>
    events.reduce((sum, event) => (event.type === type ? sum + 1 : sum), 0);

  const status = recipientStatus(events);
  const failure = currentFailure(status, events);
  const bounce = status === 'bounced' ? failure : undefined;
  const rejection = status === 'rejected' ? first('email.rejected') : undefined;
  const delivery = (bounce ?? rejection) ? undefined : first('email.delivered');

  return {
    status,
    accepted_at: first('email.accepted')?.occurred_at ?? null,
    processed_at: first('email.processed')?.occurred_at ?? null,
    delivered_at: delivery?.occurred_at ?? null,
    deferral_count: count('email.deferred'),
    open_count: count('email.opened'),
    click_count: count('email.clicked'),
    rejection_reason: rejection?.detail.rejection_reason ?? null,
    bounce_type: bounce ? (bounce.detail.bounce_type ?? 'undetermined') : null,
    bounce_code: failure?.detail.bounce_code ?? null,
    bounce_description: failure?.detail.bounce_description ?? null,
  };
}

/** The bounce, or the last deferral while the recipient is deferred. */
export function currentFailure(
  status: RecipientStatus,
  events: readonly TimelineEvent[],
): TimelineEvent | undefined {
  if (status === 'deferred') return events.findLast(({ type }) => type === 'email.deferred');
  return status === 'bounced' ? events.find(({ type }) => type === 'email.bounced') : undefined;
}

import { uuidOf, type RecipientStatus } from '@mailtrail/events';
import { currentFailure, lateBounceIn, type TimelineEvent } from '@mailtrail/lifecycle';
import type { FailureColumns, LateBounce } from './rows';

/** What a recipient's row says of a failure beyond its state, from its events in order. */
export function failureColumns(status: RecipientStatus, events: TimelineEvent[]): FailureColumns {
  const current = currentFailure(status, events);
  const late = lateBounceIn(events);
  return {
    bounce_rule: current?.detail.bounce_rule ?? null,
    enhanced_status: current?.detail.enhanced_status ?? null,
    late_bounce: late ? lateBounceOf(late, events) : null,
  };
}

function lateBounceOf(
  { id, occurred_at, detail }: TimelineEvent,
  events: TimelineEvent[],
): LateBounce {
  const delivery = events.find(({ type }) => type === 'email.delivered');
  return {
    event_id: uuidOf(id),
    occurred_at,
    bounce_type: detail.bounce_type ?? 'undetermined',
    bounce_rule: detail.bounce_rule ?? null,
    bounce_code: detail.bounce_code ?? null,
    enhanced_status: detail.enhanced_status ?? null,
    bounce_description: detail.bounce_description ?? null,
    sending_ip: delivery?.detail.sending_ip ?? detail.sending_ip ?? null,
  };
}

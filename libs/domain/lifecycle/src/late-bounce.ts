import { isAnswerClass, type EmailEventType } from '@mailtrail/events';

/** An event as it is stored, or as users read it. */
type Classed = { type: EmailEventType } & (
  { detail: { bounce_class?: number | null } } | { bounce_class?: number | null }
);

/**
 * The first bounce that came back after a server had taken the mail, of a recipient's events in
 * timeline order. One who also bounced at once has none, so that no failure counts twice.
 */
export function lateBounceIn<Event extends Classed>(events: readonly Event[]): Event | undefined {
  if (events.some(({ type }) => type === 'email.bounced')) return undefined;
  return events.find(
    (event) => event.type === 'email.out_of_band_bounce' && !isAnswerClass(classOf(event)),
  );
}

function classOf(event: Classed): number {
  return ('detail' in event ? event.detail : event).bounce_class ?? 1;
}

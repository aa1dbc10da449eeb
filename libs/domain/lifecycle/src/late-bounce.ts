import type { EmailEventType } from '@mailtrail/events';

/** An automatic reply, or a request to subscribe or unsubscribe, comes back as a bounce does. */
export const NO_FAILURE_CLASSES: readonly number[] = [60, 80, 90];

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
    (event) =>
      event.type === 'email.out_of_band_bounce' && !NO_FAILURE_CLASSES.includes(classOf(event)),
  );
}

function classOf(event: Classed): number {
  return ('detail' in event ? event.detail : event).bounce_class ?? 1;
}

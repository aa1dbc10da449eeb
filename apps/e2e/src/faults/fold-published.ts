import type { EmailCorrection, EmailEvent } from '@mailtrail/events';

/** The events that a consumer of both topics is left with, by the rule in `email.proto`. */
export function foldPublished(events: EmailEvent[], corrections: EmailCorrection[]): EmailEvent[] {
  const latest = new Map<string, { at: string; event?: EmailEvent }>();
  const tell = (id: string, at: string, event?: EmailEvent): void => {
    if (at >= (latest.get(id)?.at ?? '')) latest.set(id, { at, event });
  };
  for (const event of events) tell(event.id, event.recorded_at, event);
  // They come last, and so win a tie.
  for (const { before, after, corrected_at } of corrections) {
    if (before) tell(before.id, corrected_at);
    if (after) tell(after.id, corrected_at, after);
  }
  return [...latest.values()].flatMap(({ event }) => event ?? []);
}

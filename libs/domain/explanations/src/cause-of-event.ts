import { isAnswerClass } from '@mailtrail/events';
import type { EventView } from '@mailtrail/lifecycle';
import { causeOf } from './causes';

/** In plain words, for a deferral or a bounce. A verdict that rests on the event has this title. */
export function causeOfEvent(event: EventView): string | undefined {
  return event.bounce_class === undefined ? undefined : causeOf(event).title;
}

/** An automatic reply, or a request to subscribe or unsubscribe, comes back as a bounce does. */
export function isAnswer({ type, bounce_class: bounceClass }: EventView): boolean | undefined {
  return type === 'email.out_of_band_bounce' ? isAnswerClass(bounceClass ?? 1) : undefined;
}

import type { EventView } from '@mailtrail/lifecycle';
import { causeOf } from './causes';

/** In plain words, for a deferral or a bounce. A verdict that rests on the event has this title. */
export function causeOfEvent(event: EventView): string | undefined {
  return event.bounce_class === undefined ? undefined : causeOf(event).title;
}

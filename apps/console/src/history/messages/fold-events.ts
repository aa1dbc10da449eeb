import type { TimelineEvent } from '../../api/types';

export interface Step {
  /** The last of them. */
  event: TimelineEvent;
  events: TimelineEvent[];
}

/** Makes one step of a run of deferrals with the same cause, and of opens that follow each other. */
export function foldEvents(events: TimelineEvent[]): Step[] {
  const steps: Step[] = [];
  for (const event of events) {
    const step = steps.at(-1);
    if (step && isRepeat(step.event, event)) {
      step.event = event;
      step.events.push(event);
    } else {
      steps.push({ event, events: [event] });
    }
  }
  return steps;
}

function isRepeat(before: TimelineEvent, event: TimelineEvent): boolean {
  if (before.type !== event.type) return false;
  if (event.type === 'email.opened') return before.is_prefetched === event.is_prefetched;
  return event.type === 'email.deferred' && before.bounce_rule === event.bounce_rule;
}

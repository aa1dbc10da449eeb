import type { TimelineEvent } from '../../api/types';

/** An automatic reply, or a request to subscribe or unsubscribe, comes back as a bounce does. */
const NO_FAILURE = [60, 80, 90];

export function isLateBounce({ type, bounce_class: bounceClass }: TimelineEvent): boolean {
  return type === 'email.out_of_band_bounce' && !NO_FAILURE.includes(bounceClass ?? 1);
}

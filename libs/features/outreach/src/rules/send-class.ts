import type { SendClass } from '@mailtrail/events';

const WARM_FOR = 3;

export interface Correspondence {
  hasReplied: boolean;
  /** Our mails since the last reply, or ever. Queued ones count, or warmth would have no end. */
  unanswered: number;
}

export function sendClassOf({ hasReplied, unanswered }: Correspondence): SendClass {
  if (hasReplied) return unanswered < WARM_FOR ? 'warm' : 'cold_followup';
  return unanswered === 0 ? 'cold_first_contact' : 'cold_followup';
}

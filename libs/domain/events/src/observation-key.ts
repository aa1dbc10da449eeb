import type { Observation } from './records';

/** One that names another message goes to that one's partition, and so cannot overtake it. */
export function observationKey({ email_id, message, event }: Observation): string {
  return message.send_id ?? event?.reports_on ?? email_id;
}

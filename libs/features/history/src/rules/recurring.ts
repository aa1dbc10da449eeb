import type { EmailEventType } from '@mailtrail/events';
import type { RecipientRow } from './rows';

/** The types that recur, each with the column that counts it. */
export const RECURRING = {
  'email.deferred': 'deferral_count',
  'email.opened': 'open_count',
  'email.clicked': 'click_count',
} as const satisfies Partial<Record<EmailEventType, keyof RecipientRow>>;

export function recurs({ type }: { type: EmailEventType }): boolean {
  return type in RECURRING;
}

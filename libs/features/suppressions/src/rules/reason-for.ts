import type { EmailEventType, SuppressionReason } from '@mailtrail/events';

const REASONS: Partial<Record<EmailEventType, SuppressionReason>> = {
  'email.complained': 'complaint',
  'email.unsubscribed': 'unsubscribe',
  'email.list_unsubscribed': 'unsubscribe',
};

/** Why an event puts its recipient on the list whatever else is known, if it does. */
export function reasonFor(type: EmailEventType): SuppressionReason | undefined {
  return REASONS[type];
}

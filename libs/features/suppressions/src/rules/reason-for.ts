import type { EmailEvent, EmailEventType, SuppressionReason } from '@mailtrail/events';

const REASONS: Partial<Record<EmailEventType, SuppressionReason>> = {
  'email.bounced': 'hard_bounce',
  'email.out_of_band_bounce': 'hard_bounce',
  'email.complained': 'complaint',
  'email.unsubscribed': 'unsubscribe',
  'email.list_unsubscribed': 'unsubscribe',
};

export function maySuppress(type: EmailEventType): boolean {
  return type in REASONS;
}

/** Why an event puts its recipient on the list, if it does. */
export function reasonFor({ type, detail }: EmailEvent): SuppressionReason | undefined {
  const reason = REASONS[type];
  return reason === 'hard_bounce' && detail.bounce_type !== 'hard' ? undefined : reason;
}

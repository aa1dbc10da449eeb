import type { EmailEventType, EventDetail } from '@mailtrail/events';

/** What a search gives unless `events` says otherwise. */
export const DEFAULT_TYPES = [
  'injection',
  'delivery',
  'delay',
  'bounce',
  'spam_complaint',
  'out_of_band',
  'policy_rejection',
  'generation_failure',
  'generation_rejection',
  'open',
  'initial_open',
  'click',
  'initial_click',
  'amp_click',
  'amp_open',
] as const;

export const RESULT_TYPES = [...DEFAULT_TYPES, 'link_unsubscribe', 'list_unsubscribe'] as const;
export type ResultType = (typeof RESULT_TYPES)[number];

/** The further result that a recipient's first event of a type makes. */
export const INITIAL_TYPES: Partial<Record<EmailEventType, ResultType>> = {
  'email.opened': 'initial_open',
  'email.clicked': 'initial_click',
};

/** Ends the id of such a result, so that clients can tell it from its twin. */
export const INITIAL_SUFFIX = '_initial';

export function resultTypeOf(type: EmailEventType, detail: EventDetail): ResultType | null {
  switch (type) {
    case 'email.accepted':
      return 'injection';
    case 'email.processed':
      return null;
    case 'email.deferred':
      return 'delay';
    case 'email.delivered':
      return 'delivery';
    case 'email.bounced':
      return 'bounce';
    case 'email.rejected':
      if (detail.rejection_reason === 'recipient_suppressed') return 'generation_rejection';
      return (detail.rejection_reason ?? 'policy_rejection') === 'policy_rejection'
        ? 'policy_rejection'
        : 'generation_failure';
    case 'email.out_of_band_bounce':
      return 'out_of_band';
    case 'email.opened':
      return detail.is_amp ? 'amp_open' : 'open';
    case 'email.clicked':
      return detail.is_amp ? 'amp_click' : 'click';
    case 'email.unsubscribed':
      return 'link_unsubscribe';
    case 'email.list_unsubscribed':
      return 'list_unsubscribe';
    case 'email.complained':
      return 'spam_complaint';
  }
}

// People keep links to searches, and those of the first release have other parameters.
import type { Field } from './fields';

const RENAMED: Record<string, Field> = {
  domain: 'recipient_domain',
  sender_domain: 'sending_domain',
  provider: 'mailbox_provider',
  ip: 'sending_ip',
  code: 'bounce_code',
};

/** The search box finds each of these, so they become its text. */
const TEXTS = ['message_id', 'queue_id', 'recipient', 'domain_part', 'subject', 'reply'];

const SHOWS: Record<string, [Field, ...string[]]> = {
  bounced_in_band: ['counted_as', 'bounced'],
  engaged: ['had', 'email.opened', 'email.clicked'],
};

export interface Translation {
  params: URLSearchParams;
  /** The values of the filters that no search can keep. */
  lost: string[];
}

export function inTodaysWords(given: URLSearchParams): Translation {
  const params = new URLSearchParams(given);
  const take = (name: string): string => {
    const value = params.get(name)?.trim() ?? '';
    params.delete(name);
    return value;
  };

  if (given.get('recipient')?.includes('@')) params.set('address', take('recipient'));
  for (const [name, field] of Object.entries(RENAMED)) {
    if (given.has(name)) params.set(field, take(name));
  }
  for (const [show, [field, ...values]] of Object.entries(SHOWS)) {
    if (given.get('show') === show) for (const value of values) params.append(field, value);
  }
  const [q = '', ...lost] = ['q', ...TEXTS].map(take).filter(Boolean);
  params.set('q', q);
  return { params, lost: [...lost, take('campaign')].filter(Boolean) };
}

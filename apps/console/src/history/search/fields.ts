import type { FindQuery, Message } from '../../api/types';

interface FieldWords {
  label: string;
  hint?: string;
  /** A value of another shape could match nothing. */
  shape?: RegExp;
  /** The words for each value, if it takes only these. */
  choices?: Record<string, string>;
  /** What stands between its values, if it takes several. */
  joiner?: 'and' | 'or';
  /** It comes with a figure's link, and is of little use by hand. */
  isUnlisted?: true;
}

export const CATEGORIES: Record<Message['category'], string> = {
  transactional: 'Transactional',
  marketing: 'Marketing',
};

/** What the statistics count of recipients, as it reads after "Counted as". */
export const FIGURES = {
  accepted: 'accepted',
  processed: 'queued',
  deferred: 'deferred',
  delivered: 'delivered',
  effective_delivered: 'delivered, with no bounce since',
  all_bounces: 'bounced',
  bounced: 'bounced at once',
  oob_bounces: 'bounced later',
  'bounces.hard': 'a hard bounce',
  'bounces.soft': 'a soft bounce',
  'bounces.block': 'a block',
  'bounces.admin': 'an admin bounce',
  'bounces.undetermined': 'an undetermined bounce',
  rejected: 'rejected',
  complained: 'a complaint',
  unique_opens: 'opened, by anyone',
  unique_opens_non_prefetched: 'opened',
  unique_clicks: 'clicked',
} satisfies Record<NonNullable<FindQuery['counted_as']>, string>;

const DOMAIN = /^@?[^\s@]+$/;
const PAIR = 'A name, or name:value.';

const WORDS = {
  counted_as: { label: 'Counted as', choices: FIGURES, isUnlisted: true },
  address: { label: 'Recipient', hint: 'A whole address. An alias matches too.', shape: /@/ },
  email_id: { label: 'Message', isUnlisted: true },
  sender: { label: 'Sender', hint: 'A whole address.', shape: /@/ },
  recipient_domain: { label: 'Recipient domain', hint: 'Such as example.org.', shape: DOMAIN },
  sending_domain: { label: 'Sender domain', hint: 'Such as shop.example.', shape: DOMAIN },
  mailbox_provider: { label: 'Mailbox provider', hint: 'Such as Gmail.' },
  mailbox_provider_region: { label: "Provider's region", isUnlisted: true },
  sending_ip: {
    label: 'Sending IP',
    hint: 'Such as 192.0.2.1.',
    shape: /^(?:\d+\.){3}\d+$|^[\da-f.]*:[\da-f:.]+$/i,
  },
  category: { label: 'Category', choices: CATEGORIES },
  template: { label: 'Template' },
  tag: { label: 'Tag', hint: PAIR, joiner: 'and', shape: /^[^\s:]+(?::\S.*)?$/ },
  subaccount_id: { label: 'Subaccount', hint: 'Its exact id. Capital letters matter.' },
  metadata: { label: 'Metadata', hint: PAIR, joiner: 'and' },
  had: {
    label: 'Had',
    joiner: 'or',
    choices: {
      'email.deferred': 'a deferral',
      'email.delivered': 'a delivery',
      'email.opened': 'an open',
      'email.clicked': 'a click',
      'email.unsubscribed': 'an unsubscribe by link',
      'email.list_unsubscribed': 'an unsubscribe by header',
      'email.out_of_band_bounce': 'a late bounce or an automatic reply',
    },
  },
  bounce_type: {
    label: 'Type of failure',
    choices: {
      hard: 'hard',
      soft: 'soft',
      block: 'block',
      admin: 'admin',
      undetermined: 'undetermined',
    },
  },
  bounce_code: {
    label: 'Code of failure',
    hint: 'Such as 550 or 5.1.1.',
    shape: /^\d(?:\d\d|\.\d+\.\d+)$/,
  },
  bounce_rule: { label: 'Bounce rule', hint: 'Such as mailbox-full.', shape: /^\S+$/ },
  smtp_error_code: { label: 'With the code', isUnlisted: true },
  feedback_type: { label: 'Reported as', isUnlisted: true },
  country: {
    label: 'Opened or clicked in',
    hint: "A country's code, such as DE.",
    shape: /^[a-z]{2}$/i,
  },
  held: { label: 'On hold', choices: { true: 'yes', false: 'no' } },
  handed_to: { label: 'Waiting at the relay', hint: "A named relay's host, or * for any." },
} satisfies Partial<Record<keyof FindQuery, FieldWords>>;

export type Field = keyof typeof WORDS;
export type Figure = keyof typeof FIGURES;
export type Filters = Partial<Record<Field, string[]>>;

/** The filters, by the name that each has in the API and in the console's address. */
export const FIELDS: Record<Field, FieldWords> = WORDS;

/** Passes over the values that make no sense, since anyone can edit an address. */
export function filtersIn(params: URLSearchParams, fields: readonly Field[]): Filters {
  const entries = fields.map((field) => {
    const { choices, joiner } = FIELDS[field];
    const values = params
      .getAll(field)
      .filter((value) => (choices ? Object.hasOwn(choices, value) : value.trim()));
    return [field, joiner ? [...new Set(values)] : values.slice(0, 1)] as const;
  });
  return Object.fromEntries(entries.filter(([, values]) => values.length > 0));
}

export function withFilter(filters: Filters, field: Field, value: string): Filters {
  const kept = FIELDS[field].joiner ? (filters[field] ?? []) : [];
  return { ...filters, [field]: [...kept, value] };
}

export function inWords(field: Field, values: string[]): string {
  const { choices, joiner = '' } = FIELDS[field];
  const wordFor = (value: string): string =>
    field === 'mailbox_provider' ? providerName(value) : (choices?.[value] ?? value);
  return values.map(wordFor).join(` ${joiner} `);
}

/** The statistics keep names in lower case. */
function providerName(name: string): string {
  if (['at&t', 'gmx'].includes(name)) return name.toUpperCase();
  return name.replace(/(?<=^| )./g, (letter) => letter.toUpperCase());
}

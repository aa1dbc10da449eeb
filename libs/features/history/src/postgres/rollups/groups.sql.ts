// The rules of `rules/counts` in SQL, for the questions that the rollups cannot answer: which
// recipients are behind a figure, and what counts in several groups at once. They are over a message
// `m`, its recipient `r` and that one's event `e`. The store's contract holds the two forms together.
import { BOUNCE_TYPES, type BounceType } from '@mailtrail/events';
import type { Counter, Figure } from '../../rules/counts/counters';
import {
  AT_PROVIDER,
  ATTEMPTS,
  isKeptWhole,
  MAX_VALUE_LENGTH,
  VISITS,
  type Dimension,
  type Group,
} from '../../rules/counts/dimensions';
import type { Clause } from '../search/clauses';

const isOf = (...types: string[]): string => `e.type IN ('${types.join("', '")}')`;
const told = (field: string): string => `nullif(e.detail ->> '${field}', '')`;

export const IS_OWN_MESSAGE =
  '(m.workspace_id, m.period, m.id) = (r.workspace_id, r.period, r.email_id)';
export const IS_OWN_EVENT =
  '(e.workspace_id, e.period, e.email_id, e.recipient_id) = (r.workspace_id, r.period, r.email_id, r.id)';

/** As `subaccountOf`, and as the index `messages_subaccount` has it. */
export const SUBACCOUNT = `CASE WHEN send_id IS NULL THEN nullif(labels ->> 'subaccount_id', '') END`;

/** A recipient's mailbox provider, in lower case. */
export const PROVIDER_KEY = 'coalesce(provider_key, lower(mailbox_provider))';

const IS_LATE_BOUNCE = `${isOf('email.out_of_band_bounce')} AND e.id = (r.late_bounce ->> 'event_id')::uuid`;
const IS_READ = `${isOf('email.opened')} AND e.detail -> 'is_prefetched' IS DISTINCT FROM 'true'`;

/** As `isRelayTrouble`. */
export const IS_NO_RELAY_TROUBLE = `(
  ${told('bounce_rule')} LIKE 'account-%' OR e.detail -> 'is_to_relay' = 'true'
    AND ${told('bounce_type')} <> 'hard' AND coalesce(${told('bounce_rule')}, '') NOT LIKE 'mailbox%'
) IS NOT TRUE`;

const ofType = (type: BounceType): [BounceType, string] => [
  type,
  `${isOf('email.bounced')} AND coalesce(${told('bounce_type')}, 'undetermined') = '${type}'`,
];

/** The events that add to each counter. */
export const COUNTED: Record<Exclude<Counter, 'sends'>, string> = {
  accepted: `${isOf('email.accepted')} AND r.rejection_reason IS DISTINCT FROM 'recipient_suppressed'`,
  processed: isOf('email.processed'),
  deferred: isOf('email.deferred'),
  delivered: isOf('email.delivered'),
  bounced: isOf('email.bounced'),
  ...(Object.fromEntries(BOUNCE_TYPES.map(ofType)) as Record<BounceType, string>),
  rejected: isOf('email.rejected'),
  oob_bounces: isOf('email.out_of_band_bounce'),
  late_bounces: IS_LATE_BOUNCE,
  taken_back: `${isOf('email.delivered')} AND r.late_bounce IS NOT NULL`,
  complained: isOf('email.complained'),
  opens: isOf('email.opened'),
  opens_non_prefetched: IS_READ,
  unique_opens: isOf('email.opened'),
  unique_opens_non_prefetched: IS_READ,
  clicks: isOf('email.clicked'),
  unique_clicks: isOf('email.clicked'),
  unsubscribes: isOf('email.unsubscribed', 'email.list_unsubscribed'),
};

const OF_FIGURES: Partial<Record<Figure, string>> = {
  effective_delivered: `${COUNTED.delivered} AND r.late_bounce IS NULL`,
  oob_bounces: COUNTED.late_bounces,
  all_bounces: `${COUNTED.bounced} OR ${COUNTED.late_bounces}`,
};

/** The events whose recipients a figure counts. Most figures are one counter, and have its name. */
export function countedAs(figure: Figure): string {
  return OF_FIGURES[figure] ?? COUNTED[figure.replace('bounces.', '') as keyof typeof COUNTED];
}

interface GroupSql {
  /** The row that has the value. */
  owner: 'm' | 'r' | 'e';
  /** For a tag, it is over each `tag` of the message. */
  value: string;
  qualifier?: string;
  /** Which events count in such a group, if not all do. */
  counts?: string;
  /** A late bounce is the only one of its type that counts in it. */
  isOfAttempts?: boolean;
}

const orLate = (types: string[]): string => `(${isOf(...types)} OR ${IS_LATE_BOUNCE})`;

export const GROUPS: Record<Dimension, GroupSql> = {
  category: { owner: 'm', value: `coalesce(m.category, 'marketing')` },
  sending_domain: { owner: 'm', value: 'm.sending_domain' },
  template: { owner: 'm', value: `m.labels ->> 'template_id'` },
  subaccount: { owner: 'm', value: SUBACCOUNT },
  tag: { owner: 'm', value: `concat(tag ->> 'name', ':', tag ->> 'value')` },
  tag_name: { owner: 'm', value: `tag ->> 'name'` },
  recipient_domain: {
    owner: 'r',
    value: `CASE WHEN strpos(r.address_key, '@') > 0 THEN split_part(r.address_key, '@', -1) END`,
    counts: IS_NO_RELAY_TROUBLE,
  },
  mailbox_provider: {
    owner: 'r',
    value: PROVIDER_KEY,
    qualifier: 'r.mailbox_provider_region',
    counts: `${orLate(AT_PROVIDER)} AND ${IS_NO_RELAY_TROUBLE}`,
    isOfAttempts: true,
  },
  sending_ip: {
    owner: 'e',
    value: `lower(CASE WHEN ${IS_LATE_BOUNCE} THEN r.late_bounce ELSE e.detail END ->> 'sending_ip')`,
    qualifier: `m.labels ->> 'ip_pool'`,
    counts: orLate(ATTEMPTS),
    isOfAttempts: true,
  },
  country: { owner: 'e', value: told('country'), counts: isOf(...VISITS) },
  bounce_code: {
    owner: 'e',
    value: `coalesce(${told('enhanced_status')}, ${told('bounce_code')}, 'unknown')`,
    counts: orLate(['email.deferred', 'email.bounced']),
    isOfAttempts: true,
  },
  feedback_type: {
    owner: 'e',
    value: `coalesce(${told('feedback_type')}, 'unknown')`,
    counts: isOf('email.complained'),
  },
};

export const isOfTags = (dimension: Dimension): boolean => dimension.startsWith('tag');

/** As `groupValue`. */
export function cut(dimension: Dimension, text: string): string {
  return isKeptWhole(dimension) ? text : `left(${text}, ${MAX_VALUE_LENGTH})`;
}

/** A condition on the owner of the group's dimension. */
export function isIn({ dimension, value }: Group): Clause {
  const condition = `${cut(dimension, GROUPS[dimension].value)} = $?`;
  if (!isOfTags(dimension)) return [condition, value];
  if (value.length >= MAX_VALUE_LENGTH - 1)
    return [`EXISTS (SELECT FROM jsonb_array_elements(m.tags) tag WHERE ${condition})`, value];
  // Several times as fast, for a value that cannot have been cut. Any of its colons may end the name.
  const pairs = [...value.matchAll(/:/g)].map(({ index }) => ({
    name: value.slice(0, index),
    value: value.slice(index + 1),
  }));
  const tags = dimension === 'tag' ? pairs : [{ name: value }];
  return ['m.tags @> ANY($?::jsonb[])', tags.map((tag) => JSON.stringify([tag]))];
}

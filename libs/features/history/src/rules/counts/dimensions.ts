import {
  domainOf,
  isRelayTrouble,
  remembering,
  storableText,
  type EmailEventType,
} from '@mailtrail/events';
import { subaccountOf } from '@mailtrail/lifecycle';
import { authorOf } from '../author';
import type { EventRow, MessageRow, RecipientRow } from '../rows';

/** There is none for the totals: each message has one category, so those add up to them. */
export type Dimension =
  | 'category'
  | 'sending_domain'
  | 'template'
  | 'subaccount'
  | 'tag'
  | 'tag_name'
  | 'recipient_domain'
  | 'sending_ip'
  | 'mailbox_provider'
  | 'country'
  | 'bounce_code'
  | 'feedback_type';

/** One value of one dimension. */
export interface Group {
  dimension: Dimension;
  value: string;
}

export interface CountGroup extends Group {
  /** A mailbox provider's region, or a sending IP's pool. */
  qualifier: string;
  /** Equal for equal groups. */
  key: string;
}

export const ATTEMPTS: EmailEventType[] = ['email.deferred', 'email.delivered', 'email.bounced'];
export const VISITS: EmailEventType[] = ['email.opened', 'email.clicked'];
export const AT_PROVIDER: EmailEventType[] = [
  ...ATTEMPTS,
  ...VISITS,
  'email.complained',
  'email.unsubscribed',
  'email.list_unsubscribed',
];

/** So that a value and its qualifier fit an index entry. */
export const MAX_VALUE_LENGTH = 300;

/** Two customers must never share a group. A subaccount has no qualifier, so any label fits. */
export const isKeptWhole = (dimension: Dimension): boolean => dimension === 'subaccount';

export function groupValue(dimension: Dimension, text: string): string {
  const fits = text.length <= MAX_VALUE_LENGTH || isKeptWhole(dimension);
  return fits ? text : storableText(text, MAX_VALUE_LENGTH);
}

function makeGroup(dimension: Dimension, given: string, further = ''): CountGroup {
  const [value, qualifier] = [groupValue(dimension, given), groupValue(dimension, further)];
  return { dimension, value, qualifier, key: JSON.stringify([dimension, value, qualifier]) };
}

const plainGroups: Partial<Record<Dimension, (value: string) => CountGroup>> = {};

/** Adds a group to a list, unless its value is unknown. */
export function addGroup(
  groups: CountGroup[],
  dimension: Dimension,
  value?: string,
  qualifier?: string | null,
): void {
  if (!value) return;
  const plain = (plainGroups[dimension] ??= remembering((text) => makeGroup(dimension, text)));
  groups.push(qualifier ? makeGroup(dimension, value, qualifier) : plain(value));
}

/** The groups that all events of a message count in. */
export function groupsOfMessage(message: MessageRow): CountGroup[] {
  const groups: CountGroup[] = [];
  addGroup(groups, 'category', message.category ?? 'marketing');
  addGroup(groups, 'sending_domain', domainOf(authorOf(message) ?? ''));
  addGroup(groups, 'template', message.labels?.template_id);
  addGroup(groups, 'subaccount', subaccountOf(message));
  for (const { name, value } of message.tags ?? []) {
    addGroup(groups, 'tag', `${name}:${value}`);
    addGroup(groups, 'tag_name', name);
  }
  // Tags can share a name.
  return message.tags ? [...new Map(groups.map((each) => [each.key, each])).values()] : groups;
}

/** The groups that one event counts in. `shared` are those of its message and its recipient. */
export function groupsOfEvent(
  shared: CountGroup[],
  message: MessageRow,
  recipient: RecipientRow,
  { type, detail }: Pick<EventRow, 'type' | 'detail'>,
): CountGroup[] {
  // The mail never got as far as the recipient's side.
  const isAtRelay = detail !== null && isRelayTrouble(detail);
  const own = isAtRelay
    ? shared.filter(({ dimension }) => dimension !== 'recipient_domain')
    : shared;
  if (!AT_PROVIDER.includes(type)) return own;
  const groups = [...own];
  const { mailbox_provider: name, mailbox_provider_region: region } = recipient;
  if (!isAtRelay) addGroup(groups, 'mailbox_provider', name.toLowerCase(), region);
  if (ATTEMPTS.includes(type)) {
    addGroup(groups, 'sending_ip', detail?.sending_ip?.toLowerCase(), message.labels?.ip_pool);
  }
  if (VISITS.includes(type)) addGroup(groups, 'country', detail?.country);
  if (type === 'email.bounced' || type === 'email.deferred') {
    addGroup(groups, 'bounce_code', detail?.enhanced_status || detail?.bounce_code || 'unknown');
  }
  if (type === 'email.complained') {
    addGroup(groups, 'feedback_type', detail?.feedback_type || 'unknown');
  }
  return groups;
}

/** A late bounce counts wherever the delivery would have, had it bounced at once. */
export function groupsOfLateBounce(
  shared: CountGroup[],
  message: MessageRow,
  recipient: RecipientRow,
  event: EventRow,
): CountGroup[] {
  const detail = { ...event.detail, sending_ip: recipient.late_bounce?.sending_ip ?? undefined };
  return groupsOfEvent(shared, message, recipient, { type: 'email.bounced', detail });
}

/** Whether what was learned of a message moves its events to other groups. */
export function isRegrouped(before: MessageRow, after: MessageRow): boolean {
  const outline = (message: MessageRow): string =>
    JSON.stringify([message.labels?.ip_pool, ...groupsOfMessage(message).map(({ key }) => key)]);
  return outline(before) !== outline(after);
}

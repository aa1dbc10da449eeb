// The columns that the projector adds to its rows for search. Each fact is indexed on the row that
// owns it, so a subject that arrives late changes one message and none of its events.
// Rows are completed in place: copying them with a spread is slow enough to show in a profile.
import { domainToUnicode } from 'node:url';
import {
  addressKey,
  domainOf,
  type EmailEventType,
  type EventDetail,
  type MessageFacts,
  type MessageLabels,
} from '@mailtrail/events';
import { idsOfMessage, isPlain, type Journey, type TimelineEvent } from '@mailtrail/lifecycle';
import { authorOf } from '../author';
import { recurs } from '../recurring';
import type { EventRow, MessageRow, RecipientRow } from '../rows';
import { INDEX_VERSION, KEYWORDS } from './keywords';
import { INITIAL_TYPES, resultTypeOf, type ResultType } from './result-types';

export interface SearchableMessage extends MessageRow {
  sending_domain: string | null;
  keywords: string[];
}
export interface SearchableRecipient extends RecipientRow {
  /** Its alias, where it was forwarded, and the Unicode form of each, with spaces between them. */
  other_addresses: string | null;
  /** Its provider in lower case, if that has letters which a database may not know the case of. */
  provider_key: string | null;
  keywords: string[];
}
export interface SearchableEvent extends EventRow {
  result_type: ResultType | null;
  initial_type: ResultType | null;
  keywords: string[] | null;
}

const NON_ASCII = /[^ -~]/;
// `concat` is several times as fast as `flat` or a spread.
const NONE: readonly string[] = [];

export function searchableMessage(row: MessageRow): SearchableMessage {
  const labels = row.labels ?? {};
  const author = authorOf(row) ?? '';
  const domain = domainOf(author);
  const keywords = [INDEX_VERSION].concat(
    KEYWORDS.subject(row.subject ?? ''),
    KEYWORDS.innerWords(row.subject ?? ''),
    KEYWORDS.from(author),
    KEYWORDS.sendingDomain(domain),
    KEYWORDS.campaign(labels.campaign_id ?? ''),
    KEYWORDS.template(labels.template_id ?? ''),
    KEYWORDS.ipPool(labels.ip_pool ?? ''),
    KEYWORDS.abTest(labels.ab_test_id ?? ''),
    KEYWORDS.abTestVersion(labels.ab_test_version ?? ''),
    KEYWORDS.subaccount(labels.subaccount_id ?? ''),
    KEYWORDS.transmission(labels.transmission_id ?? ''),
    KEYWORDS.sourceId(labels.source_message_id ?? ''),
    author === row.sender ? NONE : envelopeKeywords(row.sender ?? ''),
    row.labels ? providerIds(labels, row.carrier) : NONE,
  );
  return Object.assign(row, { sending_domain: domain || null, keywords });
}

/** `shown` are the events of its timeline. What else its legs told is indexed here. */
export function searchableRecipient(
  row: RecipientRow,
  journey: Journey,
  shown: TimelineEvent[],
): SearchableRecipient {
  let keywords = [INDEX_VERSION].concat(
    KEYWORDS.recipientDomain(domainOf(row.address)),
    KEYWORDS.provider(row.mailbox_provider),
    KEYWORDS.region(row.mailbox_provider_region ?? ''),
    KEYWORDS.alias(row.original_address ?? ''),
  );
  if (!isPlain(journey)) keywords = keywords.concat(untoldKeywords(journey, shown));
  return Object.assign(row, {
    other_addresses: otherAddresses(row, journey),
    provider_key: NON_ASCII.test(row.mailbox_provider) ? row.mailbox_provider.toLowerCase() : null,
    keywords,
  });
}

/** Takes all of one recipient's events, in order. */
export function searchableEvents(rows: EventRow[]): SearchableEvent[] {
  const seen = new Set<EmailEventType>();
  return rows.map((row) => {
    const detail = row.detail ?? {};
    const initial = seen.has(row.type) ? undefined : INITIAL_TYPES[row.type];
    if (initial) seen.add(row.type);
    const keywords = row.detail ? keywordsOfEvent(row.type, detail) : [];
    const event = row as SearchableEvent;
    event.result_type = resultTypeOf(row.type, detail);
    event.initial_type = initial ?? null;
    event.keywords = keywords.length > 0 ? keywords : null;
    return event;
  });
}

/** Why an event is a failure, if it is one. */
export function reasonOf(type: EmailEventType, detail: EventDetail): string | undefined {
  return type === 'email.rejected'
    ? (detail.response ?? detail.rejection_reason)
    : detail.bounce_description;
}

function keywordsOfEvent(type: EmailEventType, detail: EventDetail): string[] {
  const reason = reasonOf(type, detail);
  return NONE.concat(
    reason ? KEYWORDS.reason(reason) : KEYWORDS.replyWords(detail.response ?? ''),
    KEYWORDS.innerWords(reason ?? ''),
    KEYWORDS.bounceClass(detail.bounce_class?.toString() ?? ''),
    attemptKeywords(detail),
  );
}

function attemptKeywords({
  remote_host,
  remote_ip,
  sending_ip,
  enhanced_status,
}: EventDetail): string[] {
  const code = enhanced_status?.startsWith('2') ? undefined : enhanced_status;
  return NONE.concat(
    KEYWORDS.word(remote_host ?? ''),
    KEYWORDS.word(remote_ip ?? ''),
    KEYWORDS.word(sending_ip ?? ''),
    KEYWORDS.word(code ?? ''),
  );
}

function envelopeKeywords(sender: string): string[] {
  return [sender, domainOf(sender)].flatMap(KEYWORDS.envelope);
}

/** A message's other ids have indexes of their own. */
function providerIds(labels: MessageLabels, carrier: string | null | undefined): string[] {
  const { source_message_id = '', transmission_id = '' } = labels;
  const answered = idsOfMessage({ carrier: carrier ?? undefined, queue_ids: [], labels });
  return [...new Set([source_message_id, transmission_id, ...answered])].flatMap(KEYWORDS.id);
}

function idsOf({
  message_id_header = '',
  queue_ids,
  labels = {},
  carrier,
}: MessageFacts): string[] {
  return [message_id_header, ...queue_ids]
    .flatMap(KEYWORDS.id)
    .concat(providerIds(labels, carrier));
}

function untoldKeywords(journey: Journey, shown: TimelineEvent[]): string[] {
  const shownIds = new Set(shown.map(({ id }) => id));
  const keywords = journey.flatMap(({ message, events }) =>
    events
      .filter((event) => !recurs(event) && !shownIds.has(event.id))
      .flatMap(({ detail }) =>
        attemptKeywords(detail).concat(
          KEYWORDS.replyWords(detail.response ?? detail.bounce_description ?? ''),
        ),
      )
      .concat(idsOf(message)),
  );
  return [...new Set(keywords)].sort();
}

function otherAddresses(
  { address_key, original_address }: RecipientRow,
  legs: Journey,
): string | null {
  if (legs.length === 1 && !original_address && !address_key.includes('xn--')) return null;
  const keys = [original_address, ...legs.map(({ facts }) => facts.address)].flatMap((address) =>
    address ? addressKey(address) : [],
  );
  const inUnicode = (key: string): string => key.replace(/(?<=@)[^@]*xn--[^@]*$/, domainToUnicode);
  const forms = new Set([...keys, ...keys.map(inUnicode)]);
  forms.delete(address_key);
  return [...forms].sort().join(' ') || null;
}

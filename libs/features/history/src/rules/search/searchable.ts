// The columns that the projector adds to its rows for search. Each fact is indexed on the row that
// owns it, so a subject that arrives late changes one message and none of its events.
// Rows are completed in place: copying them with a spread is slow enough to show in a profile.
import { domainOf, type EmailEventType, type EventDetail } from '@mailtrail/events';
import { authorOf } from '../author';
import type { EventRow, MessageRow, RecipientRow } from '../rows';
import { KEYWORDS } from './keywords';
import { INITIAL_TYPES, resultTypeOf, type ResultType } from './result-types';

export type SearchableMessage = MessageRow & { keywords: string[] };
export type SearchableRecipient = RecipientRow & { keywords: string[] };
export interface SearchableEvent extends EventRow {
  result_type: ResultType | null;
  initial_type: ResultType | null;
  keywords: string[] | null;
}

// `concat` is several times as fast as `flat` or a spread.
const NONE: readonly string[] = [];

export function searchableMessage(row: MessageRow): SearchableMessage {
  const labels = row.labels ?? {};
  const author = authorOf(row) ?? '';
  const keywords = NONE.concat(
    KEYWORDS.subject(row.subject ?? ''),
    KEYWORDS.from(author),
    KEYWORDS.sendingDomain(domainOf(author)),
    KEYWORDS.campaign(labels.campaign_id ?? ''),
    KEYWORDS.template(labels.template_id ?? ''),
    KEYWORDS.ipPool(labels.ip_pool ?? ''),
    KEYWORDS.abTest(labels.ab_test_id ?? ''),
    KEYWORDS.abTestVersion(labels.ab_test_version ?? ''),
    KEYWORDS.subaccount(labels.subaccount_id ?? ''),
    KEYWORDS.transmission(labels.transmission_id ?? ''),
    KEYWORDS.sourceId(labels.source_message_id ?? ''),
  );
  return Object.assign(row, { keywords });
}

export function searchableRecipient(row: RecipientRow): SearchableRecipient {
  const keywords = NONE.concat(
    KEYWORDS.recipientDomain(domainOf(row.address)),
    KEYWORDS.provider(row.mailbox_provider),
    KEYWORDS.region(row.mailbox_provider_region ?? ''),
  );
  return Object.assign(row, { keywords });
}

/** Takes all of one recipient's events, in order. */
export function searchableEvents(rows: EventRow[]): SearchableEvent[] {
  const seen = new Set<EmailEventType>();
  return rows.map((row) => {
    const detail = row.detail ?? {};
    const initial = seen.has(row.type) ? undefined : INITIAL_TYPES[row.type];
    if (initial) seen.add(row.type);
    const keywords = KEYWORDS.reason(reasonOf(row.type, detail) ?? '').concat(
      KEYWORDS.bounceClass(detail.bounce_class?.toString() ?? ''),
    );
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

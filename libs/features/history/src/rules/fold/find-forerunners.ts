import { uuidOf, type EmailEventType } from '@mailtrail/events';
import type { TimelineEvent } from '@mailtrail/lifecycle';
import type { SearchableEvent } from '../search/searchable';
import type { KnownJourney, StoredRecipient } from './known-message';

export interface DraftTimeline {
  journey: KnownJourney;
  events: TimelineEvent[];
}

/** An event's row as it was stored, and whose it was. */
export interface Forerunner {
  row: SearchableEvent;
  recipient: StoredRecipient;
}

/** What a recipient has just one of, so that one leg's event can take the place of another's. */
const ROLES: Partial<Record<EmailEventType, string>> = {
  'email.accepted': 'accepted',
  'email.processed': 'processed',
  'email.delivered': 'delivered',
  'email.bounced': 'bounced',
  'email.out_of_band_bounce': 'bounced',
  'email.rejected': 'rejected',
  'email.complained': 'complained',
};

/**
 * Finds the stored row that each event continues: its own, or that of an event which it displaces.
 * Such an event has been counted and published already, and is only corrected. `withdrawn` are the
 * rows that nothing continues. A row that `mayBeUnpublished` gives way to one that it displaces.
 */
export function findForerunners(
  drafts: DraftTimeline[],
  mayBeUnpublished: (row: SearchableEvent) => boolean = () => false,
): {
  forerunners: Map<TimelineEvent, Forerunner>;
  withdrawn: Forerunner[];
} {
  const forerunners = new Map<TimelineEvent, Forerunner>();
  const unclaimed = new Map<StoredRecipient, Map<string, SearchableEvent>>();
  const rowsOf = (recipient: StoredRecipient): Map<string, SearchableEvent> => {
    const rows = unclaimed.get(recipient) ?? new Map(recipient.events.map((row) => [row.id, row]));
    unclaimed.set(recipient, rows);
    return rows;
  };
  const isOpen = (event: TimelineEvent): boolean => {
    const found = forerunners.get(event);
    return !found || mayBeUnpublished(found.row);
  };
  const claim = (event: TimelineEvent, recipient: StoredRecipient, row?: SearchableEvent): void => {
    if (!row) return;
    rowsOf(recipient).delete(row.id);
    if (isOpen(event)) forerunners.set(event, { row, recipient });
  };

  const stored = drafts.filter(({ journey }) => journey.some(({ shownIn }) => shownIn));
  for (const { journey, events } of stored) {
    for (const recipient of new Set(journey.flatMap(({ shownIn }) => shownIn ?? []))) {
      const rows = rowsOf(recipient);
      for (const event of events) claim(event, recipient, rows.get(uuidOf(event.id)));
    }
  }
  for (const { journey, events } of stored) {
    // Where a journey is split, what its recipient showed stays with the first leg.
    for (const { uuid, shownIn: recipient } of journey) {
      if (recipient?.row.id !== uuid || rowsOf(recipient).size === 0) continue;
      for (const event of events) {
        const role = isOpen(event) ? ROLES[event.type] : undefined;
        const rows = role ? [...rowsOf(recipient).values()] : [];
        claim(
          event,
          recipient,
          rows.find(({ type }) => ROLES[type] === role),
        );
      }
    }
  }

  const withdrawn = [...unclaimed].flatMap(([recipient, rows]) =>
    Array.from(rows.values(), (row) => ({ row, recipient })),
  );
  return { forerunners, withdrawn };
}

// A recipient can have any number of deferrals, opens and clicks. What one more of them changes in
// the rows and counts depends only on a few of the others: the first and the last of each kind, and
// those next to it. So a long timeline is folded from such an excerpt, and the rest is left alone.
import { isDeepStrictEqual } from 'node:util';
import { isRegrouped } from '../counts/dimensions';
import { RECURRING, recurs } from '../recurring';
import type { MessageRow } from '../rows';
import type { Excerpt, RecurringCounts, Spot, StoredRecipient } from './known-message';

export const RECURRING_COUNTS = Object.values(RECURRING);

/** A timeline with more recurring events than this is long. Stored rows are marked by it. */
const MAX_SHORT = 200;

export function lengthOf(counts: RecurringCounts): number {
  return counts.deferral_count + counts.open_count + counts.click_count;
}

export function isLong(counts: RecurringCounts): boolean {
  return lengthOf(counts) > MAX_SHORT;
}

/** Says what a recipient's loaded events leave out, if anything. */
export function excerptOf({ row, events }: StoredRecipient, around: Spot[]): Excerpt | undefined {
  const { deferral_count, open_count, click_count } = row;
  const omitted = { deferral_count, open_count, click_count };
  for (const event of events.filter(recurs)) {
    omitted[RECURRING[event.type as keyof typeof RECURRING]]--;
  }
  return lengthOf(omitted) > 0 ? { around, omitted } : undefined;
}

interface Placed {
  recipient: StoredRecipient;
  message: MessageRow;
}

/** Whether the events that an excerpt left out are, and count, just as they did before the fold. */
export function leavesRestAlone(before: Placed, after: Placed): boolean {
  const { events, excerpt } = before.recipient;
  const nameOf = ({ id, occurred_at }: Spot): string => id + occurred_at;
  const read = new Set([...events, ...(excerpt?.around ?? [])].map(nameOf));
  return (
    isLong(after.recipient.row) &&
    !isRegrouped(before.message, after.message) &&
    isDeepStrictEqual(settingOf(before.recipient), settingOf(after.recipient)) &&
    after.recipient.events.every((event) => !recurs(event) || read.has(nameOf(event)))
  );
}

/** What bears on all of a recipient's events: where they count, and how its legs retell them. */
function settingOf({ row, legs }: StoredRecipient): unknown {
  const joined = legs.length > 1 ? legs.toSorted((a, b) => (a.id < b.id ? -1 : 1)) : [];
  const route = joined.map(({ id, story: { follows, facts, events } }) => [
    [id, follows, facts.address, facts.reports_on],
    // A leg's events are shown no earlier than the one before it passed the mail on.
    joined.some(({ story }) => story.follows === id) &&
      events.filter((event) => !recurs(event)).map(({ type, occurred_at }) => type + occurred_at),
  ]);
  return [row.email_id, row.mailbox_provider, row.mailbox_provider_region, route];
}

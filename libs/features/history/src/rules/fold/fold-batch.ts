import { idOf, uuidOf, type EmailEvent } from '@mailtrail/events';
import {
  distinctEvents,
  journeysOf,
  journeyTimeline,
  type RecipientStory,
} from '@mailtrail/lifecycle';
import type { SearchableMessage } from '../search/searchable';
import { addStories } from './add-stories';
import { findForerunners } from './find-forerunners';
import {
  foldMessage,
  hasOtherRecipients,
  leavingDomains,
  needsAllRecipients,
  type DraftMessage,
} from './fold-message';
import { foldRecipient } from './fold-recipient';
import type { GatheredBatch } from './gather-stories';
import { KnownHistory, type Extent } from './known-history';
import type {
  KnownJourney,
  KnownMessage,
  RecipientKey,
  StoredRecipient,
  Spot,
} from './known-message';
import { linkKnownLegs, type Points } from './link-known-legs';
import { leavesRestAlone } from './long-timelines';
import { Publications, type DraftCorrection } from './publications';
import type { StoredHistory } from './stored-history';

export interface FoldedMessage {
  known: KnownMessage;
  /** Absent if all of its recipients are part of other messages. */
  row?: SearchableMessage;
  /** They take the place of those that were loaded. */
  recipients: StoredRecipient[];
}

export interface FoldedBatch {
  messages: FoldedMessage[];
  /** The stored recipients that have become part of another. */
  absorbed: { from: RecipientKey; into: RecipientKey }[];
  points: Points;
  /** Whether a leg was among those that the fold went by. */
  hasSeen: (leg: RecipientKey) => boolean;
  events: EmailEvent[];
  corrections: DraftCorrection[];
}

/** Gives the rows as they are to be, once a batch is added to what is stored, and what to publish. */
export async function foldBatch(
  store: StoredHistory,
  batch: GatheredBatch,
  now: string,
): Promise<FoldedBatch> {
  const extent: Extent = { spotsOf: spotsIn(batch), whole: new Set() };
  for (;;) {
    const folded = await fold(new KnownHistory(store, extent), store, batch, now);
    const shaken = folded.messages.flatMap(shakenIn);
    if (shaken.length === 0) return folded;
    for (const id of shaken) extent.whole.add(id);
  }
}

/** Few batches meet a long timeline, so the stories are sorted by leg only once one asks. */
function spotsIn({ stories }: GatheredBatch): Extent['spotsOf'] {
  let byLeg: Map<string, RecipientStory> | undefined;
  return (leg): Spot[] => {
    byLeg ??= new Map(stories.flatMap(({ recipients }) => [...recipients]));
    const told = distinctEvents(byLeg.get(idOf('er', leg))?.events ?? []);
    return told.map(({ id, occurred_at }) => ({ id: uuidOf(id), occurred_at }));
  };
}

/** The recipients that were folded from an excerpt, although the batch bears on the rest as well. */
function shakenIn({ known, row: message, recipients }: FoldedMessage): string[] {
  const shaken: string[] = [];
  for (const before of known.recipients.values()) {
    if (!before.excerpt) continue;
    const after = recipients.find(({ row }) => row.id === before.row.id);
    const isSound =
      known.stored &&
      message &&
      after &&
      leavesRestAlone({ recipient: before, message: known.stored }, { recipient: after, message });
    if (!isSound) shaken.push(before.row.id);
  }
  return shaken;
}

async function fold(
  known: KnownHistory,
  store: StoredHistory,
  batch: GatheredBatch,
  now: string,
): Promise<FoldedBatch> {
  const touched = await addStories(known, batch.stories);
  const points = await linkKnownLegs(known, touched, store);
  const drafts = await draftMessages(known);

  const timelines = drafts.map(({ journeys }) =>
    journeys.map((journey) => ({ journey, events: journeyTimeline(journey) })),
  );
  const { forerunners, withdrawn } = findForerunners(timelines.flat(), batch.isSourceOf);
  const toPublish = new Publications(batch, known, forerunners);
  const context = { ...batch, now };
  const folded: FoldedBatch['messages'] = [];
  const absorbed: FoldedBatch['absorbed'] = [];
  const withLegs = new Set(Array.from(known.legs.values(), ({ own }) => own));

  for (const [index, draft] of drafts.entries()) {
    const { known: message } = draft;
    const own = timelines[index] ?? [];
    const recipients = own.map((timeline) => foldRecipient(timeline, forerunners, context));
    const hasNone = recipients.length === 0 && !hasOtherRecipients(message);
    if (hasNone && (message.hasLegs || withLegs.has(message))) {
      folded.push({ known: message, recipients });
      continue;
    }
    const row = foldMessage(draft, recipients, await lostDomains(draft, store));
    folded.push({ known: message, row, recipients });
    for (const [place, { journey, events }] of own.entries()) {
      const recipient = recipients[place] as StoredRecipient;
      toPublish.addTimeline(events, recipient, row);
      for (const { uuid, shownIn } of journey.slice(1)) {
        if (shownIn?.row.id === uuid) absorbed.push({ from: shownIn.row, into: recipient.row });
      }
    }
  }
  for (const each of withdrawn) toPublish.withdraw(each);

  const { events, corrections } = toPublish;
  const hasSeen = (leg: RecipientKey): boolean => known.leg(leg) !== undefined;
  return { messages: folded, absorbed, points, hasSeen, events, corrections };
}

/** Gives each journey to the message of its first leg, and loads what that calls for. */
async function draftMessages(known: KnownHistory): Promise<DraftMessage[]> {
  for (;;) {
    const drafts = new Map<KnownMessage, DraftMessage>();
    for (const message of known.messages.values()) {
      if (message.facts) drafts.set(message, { known: message, journeys: [] });
    }
    for (const journey of journeysOf([...known.legs.values()]) as KnownJourney[]) {
      drafts.get(journey[0].own)?.journeys.push(journey);
    }
    const partial = [...drafts.values()].filter(needsAllRecipients);
    if (partial.length === 0) return [...drafts.values()];
    await known.load(
      partial.map(({ known: { workspace_id, email_id } }) => ({
        workspace_id,
        email_id,
        id: null,
      })),
    );
  }
}

async function lostDomains(draft: DraftMessage, store: StoredHistory): Promise<string[]> {
  const { known } = draft;
  const leaving = leavingDomains(draft);
  if (leaving.length === 0 || !hasOtherRecipients(known)) return leaving;
  const kept = new Set(await store.findDomains(known, leaving, [...known.recipients.keys()]));
  return leaving.filter((domain) => !kept.has(domain));
}

import type { MessageFacts } from '@mailtrail/events';
import {
  distinctEvents,
  mergeMessageFacts,
  mergeRecipientFacts,
  type TimelineEvent,
} from '@mailtrail/lifecycle';
import { messageFactsOf } from '../row-mapping';
import { INDEX_VERSION } from '../search/keywords';
import {
  messageKeyOf,
  knownMessage,
  type KnownLeg,
  type KnownMessage,
  type MessageKey,
  type RecipientKey,
  type StoredRecipient,
  type Spot,
} from './known-message';
import { excerptOf, isLong } from './long-timelines';
import type { StoredHistory } from './stored-history';
import { legsIn } from './stored-legs';

/** What decides how much is read of long timelines. */
export interface Extent {
  /** Where the events are that the batch tells of a leg, by its UUID. */
  spotsOf(leg: string): Spot[];
  /** The recipients for which an excerpt has proved too little. */
  whole: Set<string>;
}

/** The part of history that one batch has come upon. A journey is always in it whole. */
export class KnownHistory {
  readonly messages = new Map<string, KnownMessage>();
  readonly legs = new Map<string, KnownLeg>();

  constructor(
    private readonly store: StoredHistory,
    private readonly extent: Extent,
  ) {}

  /** One that has been opened. */
  message(key: MessageKey): KnownMessage {
    return this.messages.get(messageKeyOf(key)) as KnownMessage;
  }

  leg({ workspace_id, id }: Omit<RecipientKey, 'email_id'>): KnownLeg | undefined {
    return this.legs.get(`${id ?? ''}${workspace_id}`);
  }

  /** Answers whether any was not open yet. */
  async open(keys: MessageKey[]): Promise<boolean> {
    const fresh: KnownMessage[] = [];
    for (const key of keys) {
      const name = messageKeyOf(key);
      if (this.messages.has(name)) continue;
      const message = knownMessage(key);
      this.messages.set(name, message);
      fresh.push(message);
    }
    if (fresh.length === 0) return false;

    for (const [index, { stored, legFacts, trace }] of (await this.store.open(fresh)).entries()) {
      const message = fresh[index] as KnownMessage;
      message.stored = stored;
      message.trace = trace;
      message.hasLegs = legFacts !== undefined;
      message.facts = legFacts ?? (stored && messageFactsOf(stored));
      // The row may hold facts of later legs, but its time is its own.
      if (legFacts && stored && stored.created_at < legFacts.accepted_at) {
        message.facts = { ...legFacts, accepted_at: stored.created_at };
      }
    }
    return true;
  }

  /** Loads the journeys that these legs are part of, wherever those are stored. */
  async load(keys: RecipientKey[]): Promise<void> {
    await this.open(keys);
    const wanted = keys.filter((key) => !this.message(key).isWhole && !this.leg(key));
    const kept = wanted.filter((key) => this.message(key).hasLegs);
    let homes: RecipientKey[] = [];
    // Until its message is open, a journey can still move to another.
    if (kept.length > 0) {
      do homes = await this.store.findHomes(kept);
      while (await this.open(homes));
    }

    const toLoad = new Map<string, RecipientKey>();
    for (const key of wanted.concat(homes)) {
      const { stored, recipients } = this.message(key);
      if (stored && !recipients.has(key.id ?? ''))
        toLoad.set(messageKeyOf(key) + (key.id ?? ''), key);
    }
    const found = toLoad.size > 0 ? await this.store.loadRecipients([...toLoad.values()]) : [];
    await this.open(
      found.flatMap(({ legs }) =>
        legs.map(({ workspace_id, leg_email_id }) => ({ workspace_id, email_id: leg_email_id })),
      ),
    );
    for (const recipient of found) {
      if (isLong(recipient.row)) await this.loadLong(recipient);
      this.addStored(recipient);
    }
    for (const key of wanted) if (key.id === null) this.message(key).isWhole = true;
  }

  learn(message: KnownMessage, facts: MessageFacts): void {
    message.facts = facts;
    message.isSettled = true;
  }

  /** Adds what is told of a leg to what is known of it, and gives the leg. */
  add(told: KnownLeg): KnownLeg {
    const key = told.uuid + told.own.workspace_id;
    const known = this.legs.get(key);
    if (!known) {
      this.legs.set(key, told);
      return told;
    }
    known.facts = mergeRecipientFacts(known.facts, told.facts);
    known.events = distinctEvents(lessOutdated(known, told).concat(told.events));
    known.shownIn ??= told.shownIn;
    known.follows ??= told.follows;
    return known;
  }

  private async loadLong(recipient: StoredRecipient): Promise<void> {
    const { row, legs } = recipient;
    if (this.message(row).recipients.has(row.id)) return;
    const told = (legs.length > 0 ? legs : [row]).flatMap(({ id }) => this.extent.spotsOf(id));
    // An event that a story holds would seem new without its row.
    const around = told.concat(legs.flatMap(({ story }) => story.events));
    // The events that an earlier version indexed must all be indexed again, before the row says so.
    const isWhole = this.extent.whole.has(row.id) || !row.keywords.includes(INDEX_VERSION);
    recipient.events = await this.store.loadExcerpt(row, isWhole ? undefined : around);
    recipient.excerpt = isWhole ? undefined : excerptOf(recipient, around);
  }

  private addStored(recipient: StoredRecipient): void {
    const { row } = recipient;
    const message = this.message(row);
    if (message.recipients.has(row.id)) return;
    message.recipients.set(row.id, recipient);
    for (const leg of legsIn(recipient, message.facts as MessageFacts)) {
      const own = this.message({ workspace_id: row.workspace_id, email_id: leg.leg_email_id });
      // With no row to lock, they were read while another copy could still change them.
      if (!own.stored && !own.isSettled) {
        const { accepted_at } = mergeMessageFacts(own.facts ?? leg.message, leg.message);
        this.learn(own, { ...leg.message, accepted_at });
      }
      this.add(Object.assign(leg, { own, message: own.facts ?? leg.message }));
    }
  }
}

/** What is read again is marked by the relays that are named now, so a name can be taken back. */
function lessOutdated({ events, restored }: KnownLeg, told: KnownLeg): TimelineEvent[] {
  const isMarked = ({ detail }: TimelineEvent): boolean =>
    detail.is_hand_off === true || detail.is_to_relay === true;
  if (told.shownIn || !events.some(isMarked)) return events;
  const nameOf = ({ id, occurred_at }: TimelineEvent): string => id + occurred_at;
  const again = new Set(told.events.filter(({ detail }) => !detail.from_report).map(nameOf));
  const isOutdated = (event: TimelineEvent): boolean =>
    isMarked(event) && again.has(nameOf(event)) && !restored?.has(event.id);
  return events.filter((event) => !isOutdated(event));
}

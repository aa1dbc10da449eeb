import { hash } from 'node:crypto';
import { byRecipient, keyOf, type ByRecipient } from '../by-recipient';
import type { Labeller } from '../labels/labeller';
import type { Section, WorkingState } from '../working-state';
import type { EarlyHold } from './early-holds';
import { generationAt, type QueueIdUse } from './generations';
import { KnownFilters } from './known-filters';
import type { FilterVerdict, QueueFact, QueueLine, VerdictLine } from './postfix-line';
import type { QueueEntry } from './queue-entry';

const MAX_GENERATIONS = 16;
const MAX_NAMESAKES = 8;

/** One host's Postfix queues, as far as its log has shown them. */
export class HostQueue {
  readonly filters: KnownFilters;
  private readonly clockKey: string;
  private readonly earlyHoldsKey: string;
  private readonly byQueueId: Section<QueueEntry[]>;
  private readonly byMessageId: Section<string[]>;
  private readonly byFilterId: Section<ByRecipient<FilterVerdict>>;
  /** Those that are still to be fetched. */
  private readonly wanted: Record<'queueIds' | 'messageIds' | 'filterIds', string[]> = {
    queueIds: [],
    messageIds: [],
    filterIds: [],
  };

  constructor(
    readonly workspaceId: string,
    readonly host: string,
    private readonly state: WorkingState,
    readonly labeller: Labeller,
  ) {
    this.clockKey = `postfix ${host} clock`;
    this.earlyHoldsKey = `postfix ${host} early holds`;
    this.filters = new KnownFilters(`postfix ${host} filters`, state);
    this.byFilterId = state.section(`postfix ${host} verdict `);
    this.byQueueId = state.section(`postfix ${host} id `);
    this.byMessageId = state.section(`postfix ${host} message `);
  }

  prepareFor({ queueId, fact }: QueueLine): void {
    this.wantGenerations(queueId);
    this.wantGenerations(otherIdIn(fact));
    if (fact.kind === 'message-id') this.wantNamesakes(fact.messageId);
    if (fact.kind === 'attempt' && fact.filterId) this.wantVerdicts(fact.filterId);
  }

  prepareForVerdict({ filterId, verdict }: VerdictLine): void {
    this.wantVerdicts(filterId);
    this.wantGenerations(verdict.nextId);
  }

  /** Fetches all that the lines prepared for can touch. Nothing else here waits. */
  async load(): Promise<void> {
    const { queueIds, messageIds, filterIds } = this.wanted;
    do {
      await this.state.load([this.clockKey, this.earlyHoldsKey, this.filters.key], this.host);
      const [entries, namesakes] = [queueIds.splice(0), messageIds.splice(0)];
      for (const queueId of entries) {
        for (const entry of this.generations(queueId)) {
          this.wantGenerations(entry.likelyParentId);
          for (const id of entry.twinIds ?? []) this.wantGenerations(id);
          for (const id of entry.copyIds ?? []) this.wantGenerations(id);
          if (entry.takenUp)
            for (const by of Object.values(entry.takenUp)) this.wantGenerations(by?.id);
          if (entry.messageIds[0]) this.wantNamesakes(entry.messageIds[0]);
        }
      }
      for (const messageId of namesakes) {
        for (const queueId of this.namesakes(messageId)) this.wantGenerations(queueId);
      }
      for (const filterId of filterIds.splice(0)) {
        const verdicts = Object.values(this.byFilterId.get(filterId) ?? {});
        for (const verdict of verdicts) this.wantGenerations(verdict?.nextId);
      }
    } while (queueIds.length + messageIds.length > 0);
  }

  /** The time of the host's previous line. */
  get clock(): number | undefined {
    return this.state.get(this.clockKey) as number | undefined;
  }

  set clock(at: number | undefined) {
    this.state.set(this.clockKey, at, false);
  }

  get earlyHolds(): EarlyHold[] | undefined {
    return this.state.get(this.earlyHoldsKey) as EarlyHold[] | undefined;
  }

  set earlyHolds(all: EarlyHold[] | undefined) {
    this.state.set(this.earlyHoldsKey, all?.length ? all : undefined, false);
  }

  verdict(filterId: string, recipient: string): FilterVerdict | undefined {
    return this.byFilterId.get(filterId)?.[keyOf(recipient)];
  }

  /** A rule may keep a copy in quarantine and let the message pass too. */
  noteVerdict({ filterId, recipient, verdict }: VerdictLine): void {
    const all = this.byFilterId.get(filterId) ?? byRecipient();
    const key = keyOf(recipient);
    if (verdict.nextId ?? !all[key]) all[key] = verdict;
    this.byFilterId.set(filterId, all, true);
  }

  generations(queueId: string): QueueEntry[] {
    return this.byQueueId.get(queueId) ?? [];
  }

  find(queueId: string, line: QueueIdUse): QueueEntry | undefined {
    return generationAt(this.generations(queueId), line);
  }

  /** Call after changing an entry. */
  save(entry: QueueEntry): void {
    const all = withFirst(entry, this.generations(entry.queueId), MAX_GENERATIONS);
    this.byQueueId.set(entry.queueId, all, all.every(hasEnded));
  }

  /** The latest queue ids in the queue under one Message-ID, the newest first. */
  namesakes(messageId: string): string[] {
    return this.byMessageId.get(shortened(messageId)) ?? [];
  }

  listAsNamesake({ queueId, messageIds }: QueueEntry, isListed: boolean): void {
    const messageId = messageIds[0];
    if (!messageId) return;
    const known = this.namesakes(messageId);
    const ids = isListed
      ? withFirst(queueId, known, MAX_NAMESAKES)
      : known.filter((id) => id !== queueId);
    this.byMessageId.set(shortened(messageId), ids.length > 0 ? ids : undefined, true);
  }

  private wantVerdicts(filterId: string): void {
    if (this.byFilterId.want(filterId)) this.wanted.filterIds.push(filterId);
  }

  private wantGenerations(queueId: string | undefined): void {
    if (queueId && this.byQueueId.want(queueId)) this.wanted.queueIds.push(queueId);
  }

  private wantNamesakes(messageId: string): void {
    if (this.byMessageId.want(shortened(messageId))) this.wanted.messageIds.push(messageId);
  }
}

/** It names every field, so that all entries have one shape, on which V8 is much faster. */
export function newEntry(queueId: string, { instance, at }: QueueIdUse): QueueEntry {
  return {
    queueId,
    instance,
    startedAt: at,
    since: undefined,
    endedAt: undefined,
    read: undefined,
    variant: undefined,
    arrival: undefined,
    messageIds: [],
    subject: undefined,
    headers: undefined,
    sender: undefined,
    size: undefined,
    queuedAt: undefined,
    retriedAt: undefined,
    identity: undefined,
    inherited: undefined,
    copyIds: undefined,
    triedBy: undefined,
    likelyParentId: undefined,
    aliases: undefined,
    isNotice: undefined,
    deferrals: undefined,
    isWaiting: undefined,
    pipedAt: undefined,
    doubts: undefined,
    twinIds: undefined,
    takenUp: undefined,
    toldUnder: undefined,
    takenIds: undefined,
    localResults: undefined,
    hold: undefined,
    named: undefined,
  };
}

function hasEnded({ endedAt }: QueueEntry): boolean {
  return endedAt !== undefined;
}

/** The list with the item at its front, and no longer than the limit. */
function withFirst<Item>(item: Item, list: Item[], limit: number): Item[] {
  if (list.length === 0) return [item];
  return list[0] === item ? list : [item, ...list.filter((each) => each !== item)].slice(0, limit);
}

function shortened(messageId: string): string {
  return messageId.length > 128 ? hash('sha256', messageId) : messageId;
}

function otherIdIn(fact: QueueFact): string | undefined {
  if (fact.kind === 'attempt') return fact.nextId;
  if (fact.kind === 'opened') return fact.continues;
  return fact.kind === 'notified' ? fact.noticeId : undefined;
}

import {
  currentSnapshot,
  QueryTimeoutError,
  type Database,
  type Keyed,
  type Pageable,
  type Stretch,
  type TimedReads,
} from '@mailtrail/database';
import { uuidOf, type MessageStatus, type Reach } from '@mailtrail/events';
import type { HistoryStore, MessageFilter } from '@mailtrail/history';
import type { QueueStatus } from './send-view';
import { listSends, sendsAmong, type Listed, type SendFilter } from './sends.sql';

/** The most candidates that are looked at in one round. */
const LARGEST_ROUND = 5000;
/** If no more timelines than this match, only their sends are looked at: at once, and on a long walk. */
const [FEW, NOT_MANY] = [1000, 20_000];

export interface Stores {
  database: Database;
  reads: TimedReads;
  history: HistoryStore;
}

type Candidate = Listed & { isSend: boolean };

const keyOf = ({ created_at, id }: Listed): string[] => [created_at, uuidOf(id)];
const idsOf = (list: Listed[]): string[] => list.map(({ id }) => id);
const isQueueStatus = (status?: MessageStatus): status is QueueStatus =>
  status === 'scheduled' || status === 'canceled' || status === 'accepted';

/**
 * The ids of the sends and the timelines that match a filter, newest first. The two are in different
 * stores, so both are read in that order and merged here. A send is listed by its own row, which
 * exists from the 202 on, and never by its timeline, which comes later. So it appears once.
 */
export class MessageList implements Pageable<string> {
  readonly name = 'sends';
  readonly keyLength = 2;
  private readonly ofSend: SendFilter;
  /** What only a send's timeline can tell. */
  private readonly ofTimeline?: MessageFilter;

  constructor(
    private readonly stores: Stores,
    private readonly reach: Reach,
    private readonly filter: MessageFilter,
    private readonly signal?: AbortSignal,
  ) {
    const { status, queue_id, ...rest } = filter;
    this.ofSend = { ...rest, status: isQueueStatus(status) ? status : undefined };
    const needsTimeline = queue_id !== undefined || (status && !isQueueStatus(status));
    this.ofTimeline = needsTimeline ? { status, queue_id } : undefined;
  }

  async bookmark(): Promise<string> {
    const { database, history } = this.stores;
    return `${await currentSnapshot(database)} ${await history.bookmark()}`;
  }

  /** Goes through the candidates in growing rounds, until enough of them have been kept. */
  async read(stretch: Stretch): Promise<Keyed<string>[]> {
    const { limit: timeLimit } = this.stores.reads;
    const deadline = Date.now() + timeLimit;
    const found: Listed[] = [];
    let { ofSend } = this;
    // Twice as many, since a send is usually a candidate twice: as itself and as a timeline.
    let round = { ...stretch, limit: 2 * stretch.limit };

    for (let isFirst = true; ; isFirst = false) {
      const candidates = await this.candidates(ofSend, round);
      found.push(...(await this.keep(candidates)));
      const last = candidates[round.limit - 1];
      if (!last || found.length >= stretch.limit) break;
      if (Date.now() > deadline) throw new QueryTimeoutError(timeLimit);
      const limit = Math.min(4 * round.limit, LARGEST_ROUND);
      const isGettingLong = limit === LARGEST_ROUND && round.limit < limit;
      if (!ofSend.ids && (isFirst || isGettingLong)) {
        ofSend = await this.narrowed(isGettingLong ? NOT_MANY : FEW);
      }
      round = { ...round, key: keyOf(last), limit };
    }
    return found.slice(0, stretch.limit).map((each) => ({ key: keyOf(each), item: each.id }));
  }

  private async candidates(ofSend: SendFilter, stretch: Stretch): Promise<Candidate[]> {
    const { stores, reach, signal } = this;
    const [since, until] = [partsOf(stretch.since), partsOf(stretch.until)];
    const sends = await stores.reads.run({ ...reach, signal }, (sql) =>
      listSends(sql, reach, ofSend, { ...stretch, since: since.sends, until: until.sends }),
    );
    // Past the end of a full stretch of sends there is no need to look, however few timelines match.
    const last = sends[stretch.limit - 1];
    const timelines = await stores.history.listMessages(
      reach,
      this.filter,
      {
        ...stretch,
        end: last && keyOf(last),
        since: since.history,
        until: until.history,
      },
      signal,
    );

    // The sort is stable, so a cut between a send and its own timeline leaves out the timeline.
    const sign = stretch.isBackward ? 1 : -1;
    return [
      ...sends.map((each) => ({ ...each, isSend: true })),
      ...timelines.map((each) => ({ ...each, isSend: false })),
    ]
      .sort((a, b) => sign * compare(a.created_at + a.id, b.created_at + b.id))
      .slice(0, stretch.limit);
  }

  private async keep(candidates: Candidate[]): Promise<Candidate[]> {
    const sends = idsOf(candidates.filter(({ isSend }) => isSend));
    const timelines = idsOf(candidates.filter(({ isSend }) => !isSend));
    const matching = await this.withFittingTimelines(sends);
    // A send that only its relay's log gives a subaccount is listed there by its timeline.
    const { stores, reach, filter } = this;
    const listedAsSends = await sendsAmong(stores.database, reach, timelines, filter.subaccount_id);
    return candidates.filter(({ id, isSend }) =>
      isSend ? matching.has(id) : !listedAsSends.has(id),
    );
  }

  /** Those of some sends that the filter still lets through once their timelines are known. */
  private async withFittingTimelines(ids: string[]): Promise<Set<string>> {
    const { ofTimeline, filter, reach } = this;
    if (ids.length === 0 || (!ofTimeline && filter.status !== 'accepted')) return new Set(ids);
    const timelines = await this.stores.history.listMessages(
      reach,
      { ...ofTimeline, ids },
      { limit: ids.length },
      this.signal,
    );
    if (ofTimeline) return new Set(idsOf(timelines));
    const movedOn = new Set(idsOf(timelines.filter(({ status }) => status !== 'accepted')));
    return new Set(ids.filter((id) => !movedOn.has(id)));
  }

  /** Spares a walk through every send, when a rare status or a queue id is asked for. */
  private async narrowed(most: number): Promise<SendFilter> {
    const { ofSend, ofTimeline, reach } = this;
    if (!ofTimeline) return ofSend;
    const timelines = await this.stores.history.listMessages(
      reach,
      ofTimeline,
      {
        limit: most + 1,
      },
      this.signal,
    );
    return timelines.length > most ? ofSend : { ...ofSend, ids: idsOf(timelines) };
  }
}

/** In a cursor of format version 1, one bookmark stands for both stores. */
function partsOf(bookmark?: string): { sends?: string; history?: string } {
  const [sends, history = sends] = bookmark?.split(/ (.*)/s) ?? [];
  return { sends, history };
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

import {
  currentSnapshot,
  type Database,
  type Page,
  type PageRequest,
  type Sql,
  type Stretch,
  type TimedReads,
} from '@mailtrail/database';
import type { EmailEvent, ErasureBatch, Reach } from '@mailtrail/events';
import type { EventView } from '@mailtrail/lifecycle';
import type { CopiesQuestion, DeliveryQuestion, StoredCopy } from '@mailtrail/sources';
import type { Stream } from '@mailtrail/stream';
import {
  HistoryStore,
  type EventsRequest,
  type FoundRecipients,
  type HistoryRetention,
  type MessageOutline,
  type ProofAnswer,
  type ProofQuestion,
  type Rebuilt,
  type RecipientsRequest,
  type Heading,
  type RecordedRange,
} from '../history-store';
import type { RankedTotals, Ranking, Selection, Totals } from '../rules/counts/selection';
import type { RecipientFilter } from '../rules/finding/recipient-filter';
import type { AddressHistory, FoundRecipient } from '../rules/finding/schemas';
import type { ReceivedObservation } from '../rules/fold/gather-stories';
import type { SearchPage, SearchRequest } from '../rules/search/search-request';
import type { MessageFilter } from '../rules/views/message-filter';
import type { Message, Recipient } from '../rules/views/schemas';
import { eraseFromRollups } from './erase/erase-from-rollups.sql';
import { eraseFromTimelines } from './erase/erase-from-timelines';
import { turnPeriods } from './expire/turn-periods';
import { describeAddress } from './finding/describe-address.sql';
import { findRecipients, scanRecipients } from './finding/find-recipients.sql';
import { publishCorrections } from './project/correction-outbox.sql';
import { projectBatch } from './project/project-batch';
import { findProofs } from './read/find-proofs.sql';
import { getHeadings } from './read/get-headings.sql';
import { findMessageId, getMessages } from './read/get-messages.sql';
import { listEvents, listMessages, listRecipients } from './read/lists.sql';
import { getEvents, replayEvents } from './read/recorded-events.sql';
import { findCopies, findLastDeliveries } from './read/sent-copies.sql';
import { catchUp } from './rebuild/catch-up';
import { rebuild } from './rebuild/rebuild';
import { countRollups, rankRollups } from './rollups/read-rollups.sql';
import { parseCursor } from './search/search-cursor';
import { searchEvents } from './search/search-events';

/** History in the database that also holds the control data. Its counts change with its timelines. */
export class PostgresHistoryStore extends HistoryStore {
  constructor(
    private readonly database: Database,
    private readonly reads: TimedReads,
  ) {
    super();
  }

  project(batch: ReceivedObservation[]): Promise<EmailEvent[]> {
    return projectBatch(this.database, batch);
  }

  publishCorrections(stream: Stream): Promise<void> {
    return publishCorrections(this.database, stream);
  }

  bookmark(): Promise<string> {
    return currentSnapshot(this.database);
  }

  listMessages(
    reach: Reach,
    filter: MessageFilter,
    stretch: Stretch,
    signal?: AbortSignal,
  ): Promise<MessageOutline[]> {
    return this.reads.run({ ...reach, signal }, (sql) => listMessages(sql, reach, filter, stretch));
  }

  getMessages(reach: Reach, emailIds: string[], signal?: AbortSignal): Promise<Message[]> {
    const read = (sql: Sql): Promise<Message[]> => getMessages(sql, reach, emailIds);
    // One message is cheap, and must not wait behind slow searches.
    return emailIds.length > 1 ? this.reads.run({ ...reach, signal }, read) : read(this.database);
  }

  findMessageId(reach: Reach, emailId: string): Promise<string | undefined> {
    return findMessageId(this.database, reach, emailId);
  }

  listRecipients(
    reach: Reach,
    emailId: string,
    request: RecipientsRequest,
  ): Promise<Page<Recipient>> {
    return listRecipients(this.database, reach, emailId, request);
  }

  listEvents(reach: Reach, emailId: string, request: EventsRequest): Promise<Page<EventView>> {
    return listEvents(this.database, reach, emailId, request);
  }

  findRecipients(
    reach: Reach,
    filter: RecipientFilter,
    request: PageRequest,
    signal?: AbortSignal,
  ): Promise<FoundRecipients> {
    return this.reads.run({ ...reach, signal }, (sql) =>
      findRecipients(sql, reach, filter, request),
    );
  }

  scanRecipients(
    reach: Reach,
    filter: RecipientFilter,
    signal?: AbortSignal,
  ): AsyncIterable<FoundRecipient[]> {
    return scanRecipients(this.reads, { ...reach, signal }, filter);
  }

  describeAddress(reach: Reach, address: string, signal?: AbortSignal): Promise<AddressHistory> {
    return this.reads.run({ ...reach, signal }, (sql) => describeAddress(sql, reach, address));
  }

  search(reach: Reach, request: SearchRequest, signal?: AbortSignal): Promise<SearchPage> {
    return searchEvents(this.reads, { ...reach, signal }, request);
  }

  isSearchCursor(text: string): boolean {
    return parseCursor(text) !== undefined;
  }

  count(selection: Selection, signal?: AbortSignal): Promise<Totals> {
    const { workspaceId } = selection;
    return this.reads.run({ workspaceId, signal }, (sql) => countRollups(sql, selection));
  }

  rank(selection: Selection, ranking: Ranking, signal?: AbortSignal): Promise<RankedTotals> {
    const { workspaceId } = selection;
    return this.reads.run({ workspaceId, signal }, (sql) => rankRollups(sql, selection, ranking));
  }

  replay(workspaceId: string, range: RecordedRange, signal?: AbortSignal): Promise<EmailEvent[]> {
    const read = (sql: Sql): Promise<EmailEvent[]> => replayEvents(sql, workspaceId, range);
    return signal ? this.reads.run({ workspaceId, signal }, read) : read(this.database);
  }

  getEvents(workspaceId: string, eventIds: string[]): Promise<EmailEvent[]> {
    return getEvents(this.database, workspaceId, eventIds);
  }

  getHeadings(workspaceId: string, emailIds: string[]): Promise<Map<string, Heading>> {
    return getHeadings(this.database, workspaceId, emailIds);
  }

  findCopies(workspaceId: string, questions: CopiesQuestion[]): Promise<StoredCopy[][]> {
    return findCopies(this.database, workspaceId, questions);
  }

  findLastDeliveries(
    workspaceId: string,
    questions: DeliveryQuestion[],
  ): Promise<(StoredCopy | undefined)[]> {
    return findLastDeliveries(this.database, workspaceId, questions);
  }

  findProofs(workspaceId: string, questions: ProofQuestion[]): Promise<ProofAnswer[]> {
    return findProofs(this.database, workspaceId, questions);
  }

  async erase(batch: ErasureBatch): Promise<void> {
    await eraseFromTimelines(this.database, batch);
    await eraseFromRollups(this.database, batch);
  }

  expire(retention: HistoryRetention): Promise<boolean> {
    return turnPeriods(this.database, retention);
  }

  rebuild(
    workspaceId: string,
    onProgress: (share: number) => void = () => undefined,
  ): Promise<Rebuilt> {
    return rebuild(this.database, workspaceId, onProgress);
  }

  catchUp(signal?: AbortSignal): Promise<boolean> {
    return catchUp(this.database, signal);
  }
}

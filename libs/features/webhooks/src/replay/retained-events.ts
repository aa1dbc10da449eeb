import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, TimedReads, type Sql } from '@mailtrail/database';
import { uuidOf, type EmailEvent } from '@mailtrail/events';
import { HistoryStore, type RecordedRange } from '@mailtrail/history';
import { withMessages } from '../queue/with-messages';
import type { EndpointRow } from '../rules/endpoint';
import { emailMessage, type WebhookMessage } from '../rules/payload';
import { readNotices } from './notices.sql';

type Reader = Pick<EndpointRow, 'id' | 'stream' | 'subaccount_id' | 'include'>;

/** Every retained event of a workspace, as it would be sent to an endpoint. */
@Injectable()
export class RetainedEvents {
  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly reads: TimedReads,
  ) {}

  /** A request that waits for this gives a `signal`, and so takes its turn among costly reads. */
  async range(
    workspaceId: string,
    endpoint: Reader,
    range: RecordedRange,
    signal?: AbortSignal,
  ): Promise<WebhookMessage[]> {
    const own = { ...range, subaccountId: endpoint.subaccount_id ?? undefined };
    const events =
      endpoint.stream === 'email' ? await this.history.replay(workspaceId, own, signal) : [];
    const where = inWorkspace(workspaceId)
      .and('recorded_at >= $? AND recorded_at < $?', range.since, range.until)
      .and('recorded_at > $? OR id > $?', range.since, range.after_id)
      .and('type = ANY($?)', range.types);
    const read = (sql: Sql): Promise<WebhookMessage[]> =>
      readNotices(sql, endpoint, where, range.limit);
    const notices = await (signal
      ? this.reads.run({ workspaceId, signal }, read)
      : read(this.database));
    return [...(await this.inFormFor(endpoint, events)), ...notices]
      .sort((a, b) => (a.recorded_at + a.id < b.recorded_at + b.id ? -1 : 1))
      .slice(0, range.limit);
  }

  /** Those of the events that are still kept, by their UUIDs. */
  async findAll(
    workspaceId: string,
    endpoint: Reader,
    eventIds: string[],
  ): Promise<Map<string, WebhookMessage>> {
    const where = inWorkspace(workspaceId).and('id = ANY($?)', eventIds.map(uuidOf));
    const notices = await readNotices(this.database, endpoint, where, eventIds.length);
    const events =
      endpoint.stream === 'email' ? await this.history.getEvents(workspaceId, eventIds) : [];
    const own = events.filter(({ subaccount_id }) =>
      [null, subaccount_id].includes(endpoint.subaccount_id),
    );
    const messages = [...(await this.inFormFor(endpoint, own)), ...notices];
    return new Map(messages.map((each) => [uuidOf(each.id), each]));
  }

  private async inFormFor({ include }: Reader, events: EmailEvent[]): Promise<WebhookMessage[]> {
    if (include.includes('message')) return withMessages(this.history, events);
    return events.map((event) => emailMessage(event));
  }
}

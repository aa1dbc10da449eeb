import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { ConflictError, newId, NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Endpoints } from '../endpoints/endpoints';
import { lockEndpoint } from '../endpoints/lock-endpoint.sql';
import { requeue } from '../queue/enqueue.sql';
import type { EndpointRow } from '../rules/endpoint';
import { typesOf } from '../rules/event-types';
import { ReplayCounter, type ReplayCount, type SpanQuestion } from './replay-counter';
import { coveredSpan, type Span } from './replays.sql';
import { RetainedEvents } from './retained-events';

const MAX_OPEN_REPLAYS = 10;

export interface ReplayChoice {
  since?: string;
  until?: string;
  only_failed: boolean;
  event_id?: string;
}

/** Takes requests to send events again. The webhooks service works through a range page by page. */
@Injectable()
export class Replays {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly retained: RetainedEvents,
    private readonly counter: ReplayCounter,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async request(reach: Reach, id: string, choice: ReplayChoice): Promise<ReplayCount> {
    const endpoint = unlessPaused(await this.endpoints.find(reach, id));
    const { event_id, only_failed } = choice;
    if (event_id !== undefined)
      return this.replayOne(reach.workspaceId, endpoint, event_id, only_failed);

    // Counted first, or those that the service has queued by then would be left out.
    const question = await this.questionOf(endpoint, choice);
    const count = await this.counter.countSpanIfQuick(endpoint, question);
    await this.replaySpan(reach, id, question.covered, only_failed);
    return count;
  }

  /** What a replay of a span would send. For a paused endpoint, that is once it has been resumed. */
  async preview(reach: Reach, id: string, choice: ReplayChoice): Promise<ReplayCount> {
    const endpoint = await this.endpoints.find(reach, id);
    return this.counter.countSpan(endpoint, await this.questionOf(endpoint, choice));
  }

  private async questionOf(endpoint: EndpointRow, asked: ReplayChoice): Promise<SpanQuestion> {
    const { only_failed } = asked;
    const covered = await coveredSpan(
      this.database,
      endpoint,
      asked,
      this.settings.webhookRetention,
    );
    return { asked, covered, only_failed };
  }

  private async replayOne(
    workspaceId: string,
    endpoint: EndpointRow,
    eventId: string,
    only_failed: boolean,
  ): Promise<ReplayCount> {
    const [message] = (await this.retained.findAll(workspaceId, endpoint, [eventId])).values();
    if (!message) throw new NotFoundError('retained event');
    if (!typesOf(endpoint).includes(message.type)) {
      throw new ConflictError(
        `The endpoint does not subscribe to ${message.type}.`,
        'not_subscribed',
      );
    }
    const count = await this.counter.count(endpoint, [message], only_failed);
    await requeue(this.database, [message], { endpoint_id: endpoint.id, only_failed });
    return count;
  }

  private replaySpan(
    reach: Reach,
    id: string,
    { since, until }: Span,
    onlyFailed: boolean,
  ): Promise<void> {
    return this.database.transaction(async (sql) => {
      const endpoint = unlessPaused(await lockEndpoint(sql, reach, id));
      const open = await sql.query('SELECT FROM webhook_replays WHERE endpoint_id = $1', [
        endpoint.id,
      ]);
      if (open.length >= MAX_OPEN_REPLAYS) {
        const message = `${MAX_OPEN_REPLAYS} replays to this endpoint are under way. Wait for one to end.`;
        throw new ConflictError(message, 'too_many_replays');
      }
      await sql.query(
        `INSERT INTO webhook_replays (id, workspace_id, endpoint_id, only_failed, since, until)
         VALUES ($1, $2, $3, $4, $5, $6)`,
        [uuidOf(newId('whr')), endpoint.workspace_id, endpoint.id, onlyFailed, since, until],
      );
    });
  }
}

function unlessPaused(endpoint: EndpointRow): EndpointRow {
  if (endpoint.status !== 'paused') return endpoint;
  throw new ConflictError('The endpoint is paused. Resume it first.', 'endpoint_paused');
}

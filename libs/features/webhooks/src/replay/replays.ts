import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { ConflictError, newId, NotFoundError, uuidOf } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Endpoints } from '../endpoints/endpoints';
import { lockEndpoint } from '../endpoints/lock-endpoint.sql';
import { requeue } from '../queue/enqueue.sql';
import type { EndpointRow } from '../rules/endpoint';
import { typesOf } from '../rules/event-types';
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
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  request(workspaceId: string, id: string, choice: ReplayChoice): Promise<void> {
    return choice.event_id === undefined
      ? this.replayRange(workspaceId, id, choice)
      : this.replayOne(workspaceId, id, choice.event_id, choice.only_failed);
  }

  private async replayOne(
    workspaceId: string,
    id: string,
    eventId: string,
    only_failed: boolean,
  ): Promise<void> {
    const endpoint = unlessPaused(await this.endpoints.find(workspaceId, id));
    const message = await this.retained.find(workspaceId, endpoint, eventId);
    if (!message) throw new NotFoundError('retained event');
    if (!typesOf(endpoint).includes(message.type)) {
      throw new ConflictError(
        `The endpoint does not subscribe to ${message.type}.`,
        'not_subscribed',
      );
    }
    await requeue(this.database, [message], { endpoint_id: endpoint.id, only_failed });
  }

  private replayRange(workspaceId: string, id: string, choice: ReplayChoice): Promise<void> {
    return this.database.transaction(async (sql) => {
      const endpoint = unlessPaused(await lockEndpoint(sql, workspaceId, id));
      const open = await sql.query('SELECT FROM webhook_replays WHERE endpoint_id = $1', [
        endpoint.id,
      ]);
      if (open.length >= MAX_OPEN_REPLAYS) {
        const message = `${MAX_OPEN_REPLAYS} replays to this endpoint are under way. Wait for one to end.`;
        throw new ConflictError(message, 'too_many_replays');
      }
      // An endpoint has not missed what came before it, and past the retention nobody can tell.
      await sql.query(
        `INSERT INTO webhook_replays (id, workspace_id, endpoint_id, only_failed, since, until)
         SELECT $1, workspace_id, id, $3,
           greatest('epoch', $4::timestamptz, CASE WHEN $3 THEN greatest(created_at, now() - $6 * interval '1 ms') END),
           least($5::timestamptz, now())
         FROM webhook_endpoints WHERE id = $2`,
        [
          uuidOf(newId('whr')),
          endpoint.id,
          choice.only_failed,
          choice.since,
          choice.until,
          this.settings.webhookRetention,
        ],
      );
    });
  }
}

function unlessPaused(endpoint: EndpointRow): EndpointRow {
  if (endpoint.status !== 'paused') return endpoint;
  throw new ConflictError(
    'The endpoint is paused. Set its status to "active" first.',
    'endpoint_paused',
  );
}

import type { Sql } from '@mailtrail/database';
import { idOf, uuidOf, type EmailEvent } from '@mailtrail/events';
import type { EndpointRow } from '../rules/endpoint';
import { typesOf, type Subscriber } from '../rules/event-types';
import type { Audience } from './enqueue.sql';

type Row = Subscriber & Pick<EndpointRow, 'workspace_id' | 'include'>;
type Outline = Pick<EmailEvent, 'workspace_id' | 'type'>;

/** What some workspaces' endpoints want of the events of mail, so that nothing is prepared in vain. */
export class Subscriptions {
  /** By workspace and type: for each subaccount, or `null`, whether an endpoint includes the message. */
  private readonly wants = new Map<string, Map<string | null, boolean>>();

  static async load(sql: Sql, workspaceIds: string[]): Promise<Subscriptions> {
    const subscribers = await sql.query<Row>(
      `SELECT DISTINCT workspace_id, subaccount_id, stream, events, include FROM webhook_endpoints
       WHERE workspace_id = ANY($1) AND stream = 'email' AND status IN ('active', 'degraded')`,
      [[...new Set(workspaceIds)].map(uuidOf)],
    );
    return new Subscriptions(subscribers);
  }

  private constructor(subscribers: Row[]) {
    for (const subscriber of subscribers) {
      const { subaccount_id, include } = subscriber;
      const workspaceId = idOf('ws', subscriber.workspace_id);
      for (const type of typesOf(subscriber)) {
        const owners = this.wants.get(workspaceId + type) ?? new Map<string | null, boolean>();
        owners.set(
          subaccount_id,
          include.includes('message') || owners.get(subaccount_id) === true,
        );
        this.wants.set(workspaceId + type, owners);
      }
    }
  }

  /** It takes no more than an unopened event tells. */
  mayWant({ workspace_id, type }: Outline): boolean {
    return this.wants.has(workspace_id + type);
  }

  /** The most that any endpoint wants of an event. None wants a backfill's. */
  wantOf(event: EmailEvent, { isLimited }: Audience): 'nothing' | 'event' | 'message' {
    const owners = this.wants.get(event.workspace_id + event.type);
    const wants = [
      event.subaccount_id === undefined ? undefined : owners?.get(event.subaccount_id),
      isLimited ? undefined : owners?.get(null),
    ];
    if (event.is_backfill) return 'nothing';
    return wants.includes(true) ? 'message' : wants.includes(false) ? 'event' : 'nothing';
  }
}

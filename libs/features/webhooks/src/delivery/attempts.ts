import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, paginate, type Page, type PageRequest } from '@mailtrail/database';
import { idOf, uuidOf, type Reach } from '@mailtrail/events';
import { z } from 'zod';
import { Endpoints } from '../endpoints/endpoints';
import { RetainedEvents } from '../replay/retained-events';
import { aboutOf, aboutSchema } from '../rules/about';
import { WEBHOOK_EVENT_TYPES } from '../rules/event-types';
import { postResultSchema } from '../rules/post-result';

export const attemptSchema = z.object({
  id: z.string(),
  event_id: z.string().describe('The `webhook-id` header.'),
  event_type: z.enum(WEBHOOK_EVENT_TYPES),
  ...aboutSchema.shape,
  url: z.string(),
  ...postResultSchema.shape,
  attempted_at: z.iso.datetime(),
  next_attempt_at: z.iso
    .datetime()
    .nullable()
    .describe('When the retry was due. Null after a success and after the last attempt.'),
});

export type WebhookAttempt = z.output<typeof attemptSchema>;

export interface AttemptFilter {
  before?: string;
  after?: string;
  status?: WebhookAttempt['status'];
  event_id?: string;
}

/** Reads the record of what was sent to an endpoint. */
@Injectable()
export class Attempts {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly retained: RetainedEvents,
  ) {}

  async page(
    reach: Reach,
    endpointId: string,
    request: AttemptFilter & PageRequest,
  ): Promise<Page<WebhookAttempt>> {
    const { workspaceId } = reach;
    const endpoint = await this.endpoints.find(reach, endpointId);
    const page = await paginate(
      this.database,
      {
        table: 'webhook_attempts',
        where: inWorkspace(workspaceId)
          .and('endpoint_id = $?', endpoint.id)
          .and('attempted_at < $?', request.before)
          .and('attempted_at > $?', request.after)
          .and('status = $?', request.status)
          .and('event_id = $?', request.event_id && uuidOf(request.event_id)),
        orderBy: ['attempted_at', 'id'],
        direction: 'DESC',
        toItem: (row: WebhookAttempt) => ({
          ...row,
          id: idOf('wha', row.id),
          event_id: idOf('whe', row.event_id),
        }),
      },
      request,
    );
    // An attempt stores no address, so none is left in it after an erasure.
    const eventIds = page.data.map(({ event_id }) => event_id);
    const events = await this.retained.findAll(workspaceId, { ...endpoint, include: [] }, eventIds);
    const data = page.data.map((attempt) =>
      attemptSchema.parse({ ...attempt, ...aboutOf(events.get(uuidOf(attempt.event_id))?.body) }),
    );
    return { ...page, data };
  }
}

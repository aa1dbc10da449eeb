import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { ConflictError, idOf, NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import { Endpoints } from '../endpoints/endpoints';
import { loadTargets } from '../endpoints/targets.sql';
import { WebhookClient } from '../http/webhook-client';
import type { Endpoint } from '../rules/endpoint';
import { ALL_EVENTS, STREAM_TYPES, type WebhookEventType } from '../rules/event-types';
import type { WebhookMessage } from '../rules/payload';
import { postResultSchema, type PostResult } from '../rules/post-result';
import { sampleIdentityMessage } from './sample-identity-message';
import { sampleMessage } from './sample-message';

/** Sends a sample at once, even to a paused endpoint. It leaves no attempt and changes no status. */
@Injectable()
export class SampleSender {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly sender: WebhookClient,
  ) {}

  /** `onReady` is called once nothing can refuse the test, and before it is sent. */
  async send(
    reach: Reach,
    id: string,
    type: WebhookEventType | undefined,
    onReady: () => Promise<void>,
  ): Promise<PostResult> {
    const endpoint = await this.endpoints.find(reach, id);
    const [target] = await loadTargets(this.database, [endpoint.id]);
    if (!target) throw new NotFoundError('webhook endpoint');

    const subscribed = endpoint.events.find((each) => each !== ALL_EVENTS);
    const sample = sampleOf(endpoint, type ?? subscribed, reach.workspaceId);
    const message = { id: idOf('whe', uuidOf(sample.id)), body: sample.body };
    await onReady();
    return postResultSchema.parse(await this.sender.send(target, message));
  }
}

function sampleOf(
  endpoint: Endpoint,
  type: string | undefined,
  workspaceId: string,
): WebhookMessage {
  const { stream } = endpoint;
  const email = STREAM_TYPES.email.find((each) => each === (type ?? 'email.delivered'));
  if (stream === 'email' && email) return sampleMessage(email, workspaceId, endpoint);
  const identity = STREAM_TYPES.identity.find((each) => each === (type ?? 'email.sent'));
  if (stream === 'identity' && identity) return sampleIdentityMessage(identity, workspaceId);
  throw new ConflictError(`The ${stream} stream has no such event type.`, 'other_stream');
}

import { isIP } from 'node:net';
import { Injectable } from '@nestjs/common';
import {
  addressKey,
  deriveId,
  messageOf,
  newId,
  storableText,
  timeOf,
  type Observation,
  type Occurrence,
} from '@mailtrail/events';
import { Logger, RateCounters, type RateCounter } from '@mailtrail/platform';
import { ObservationRecorder, type Tracked } from '@mailtrail/sending';
import { enrichEngagement } from '@mailtrail/sources';
import type { FastifyRequest } from 'fastify';

const MINUTE = 60_000;
/** Whoever has a link can call it in a loop. Past this many a minute, a copy's visits go unrecorded. */
const MAX_VISITS = 60;
/** How long a reader waits for the event to be stored before being let through regardless. */
const PATIENCE = 1000;
const UNSUBSCRIBE_PATIENCE = 5000;

/** Turns the use of a tracking link into an observation. */
@Injectable()
export class VisitRecorder {
  private readonly visits: RateCounter;

  constructor(
    private readonly recorder: ObservationRecorder,
    private readonly logger: Logger,
    counters: RateCounters,
  ) {
    this.visits = counters.create('visits', MINUTE / 1000);
  }

  /** Never fails, since a link must work even when its click cannot be kept. */
  async visit(
    type: 'email.opened' | 'email.clicked',
    tracked: Tracked,
    { method, ip, headers }: FastifyRequest,
  ): Promise<void> {
    if (method === 'HEAD') return;
    const agent = headers['user-agent'];
    const detail = enrichEngagement(type, {
      ip_address: isIP(ip) ? ip.replace(/^::ffff:(?=\d+\.)/i, '') : undefined,
      user_agent: agent && storableText(agent, 512),
      is_amp: tracked.isAmp,
      url: tracked.url,
      link_name: tracked.linkName,
    });
    await this.record(tracked, { id: newId('ev'), type, detail }, 'visit', PATIENCE);
  }

  /** Answers true once it is durable. A double click is one event, and a request on another day is new. */
  unsubscribe(
    type: 'email.unsubscribed' | 'email.list_unsubscribed',
    tracked: Tracked,
  ): Promise<boolean> {
    const minute = Math.floor(Date.now() / MINUTE) * MINUTE;
    const id = deriveId('ev', minute, tracked.emailId, addressKey(tracked.recipient), type);
    return this.record(tracked, { id, type, detail: {} }, 'unsubscribe', UNSUBSCRIBE_PATIENCE);
  }

  private async record(
    { workspaceId, emailId, recipient, subaccountId }: Tracked,
    event: Pick<Occurrence, 'id' | 'type' | 'detail'>,
    allowance: 'visit' | 'unsubscribe',
    patience: number,
  ): Promise<boolean> {
    const { count } = await this.visits(`${allowance}:${emailId}:${addressKey(recipient)}`);
    if (count > MAX_VISITS) return false;
    const acceptedAt = timeOf(emailId);
    const occurred_at = new Date(Math.max(Date.now(), acceptedAt)).toISOString();
    const observation: Observation = {
      workspace_id: workspaceId,
      email_id: emailId,
      message: {
        accepted_at: new Date(acceptedAt).toISOString(),
        queue_ids: [],
        tags: [],
        labels: subaccountId ? { subaccount_id: subaccountId } : undefined,
      },
      event: { ...event, occurred_at, recipient },
    };
    return this.recorder.record(observation, patience).catch((error: unknown) => {
      this.logger.warn(`an ${event.type} was lost: ${messageOf(error)}`);
      return false;
    });
  }
}

import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf, isoTime, newId, uuidOf } from '@mailtrail/events';
import type { ClaimHolder, DueLane, JobLimits, JobQueue, JobTable, Want } from '@mailtrail/jobs';
import { Logger, SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { updateHealth } from '../endpoints/update-health.sql';
import { WebhookClient } from '../http/webhook-client';
import {
  deliveryTable,
  type DeliveryOutcome,
  type DeliveryResult,
  type QueuedDelivery,
} from '../queue/queued-delivery';
import { storeAttempts, storeVerdict } from '../queue/store-attempts.sql';
import { survey } from '../queue/survey.sql';
import { retryWait } from '../rules/backoff';
import { EndpointLane } from './endpoint-lane';
import { RateLimiter } from './rate-limiter';
import { refill } from './refill';

/** Work that this process queues wakes it. Polling finds retries, and what other processes left. */
const POLL_INTERVAL = 1000;

/** Posts the deliveries that are due. Each endpoint is a lane. */
@Injectable()
export class DeliveryJobs implements JobQueue<QueuedDelivery, DeliveryResult, EndpointLane> {
  readonly name = 'webhooks';
  readonly table: JobTable<QueuedDelivery>;
  readonly limits: JobLimits;

  constructor(
    private readonly database: Database,
    private readonly client: WebhookClient,
    private readonly limiter: RateLimiter,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.table = deliveryTable(settings.webhookTimeout);
    this.limits = {
      concurrency: settings.webhookConcurrency,
      reserved: 0.25,
      backlog: 2000,
      linger: 40,
      pollInterval: POLL_INTERVAL,
      stopGrace: 5000,
    };
  }

  openLane(id: string): EndpointLane {
    return new EndpointLane(id, this.settings.webhookEndpointConcurrency);
  }

  survey(): Promise<DueLane[]> {
    return survey(this.database, POLL_INTERVAL);
  }

  async claim(
    holder: ClaimHolder<QueuedDelivery>,
    want: Want<EndpointLane>,
  ): Promise<QueuedDelivery[]> {
    return (await this.claimTogether(holder, [want])).flat();
  }

  claimTogether(
    holder: ClaimHolder<QueuedDelivery>,
    wants: Want<EndpointLane>[],
  ): Promise<QueuedDelivery[][]> {
    return refill(this.database, holder, wants, this.settings.webhookProbeInterval);
  }

  async delayFor({ id, target }: EndpointLane): Promise<number> {
    const limit = target?.rate_limit ?? null;
    return limit === null ? 0 : this.limiter.take(id, limit);
  }

  async attempt(delivery: QueuedDelivery, { target }: EndpointLane): Promise<DeliveryResult> {
    if (!target) throw new Error('a delivery was started before its endpoint was loaded');
    const id = uuidOf(newId('wha'));
    const attemptedAt = isoTime(Date.now());
    const message = { id: idOf('whe', delivery.event_id), body: delivery.body };
    const answer = await this.client.send(target, message);
    const retryIn = retryWait(
      answer,
      delivery.attempts,
      this.settings.webhookRetryDelays,
      Math.random(),
    );
    return { id, url: target.url, attemptedAt, retryIn, ...answer };
  }

  async record(claimant: number, outcomes: DeliveryOutcome[]): Promise<boolean> {
    const transitions = await this.database.transaction(async (sql) => {
      await storeAttempts(sql, claimant, outcomes);
      return updateHealth(sql, outcomes, this.settings);
    });
    for (const { endpoint, status, reason } of transitions) {
      const fields = { webhook_id: idOf('whk', endpoint.id), reason };
      this.logger[status === 'active' ? 'info' : 'warn'](
        fields,
        `a webhook endpoint is now ${status}`,
      );
    }
    return transitions.length > 0 || outcomes.some(({ result }) => result.retryIn !== undefined);
  }

  recordBriefly(claimant: number, outcome: DeliveryOutcome): Promise<void> {
    return storeVerdict(this.database, claimant, outcome);
  }
}

import { Controller } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import {
  GROUPS,
  identityEventSchema,
  suppressionEventSchema,
  type IdentityEvent,
  type SuppressionEvent,
} from '@mailtrail/events';
import {
  Consume,
  decodeEnvelope,
  decodeJson,
  type BatchResult,
  type EventEnvelope,
  type Received,
} from '@mailtrail/platform';
import {
  emailMessage,
  enqueue,
  identityMessage,
  keepNotices,
  onlyWanted,
  suppressionMessage,
  type WebhookMessage,
} from '@mailtrail/webhooks';
import { WebhookLoops } from './loops';
import { TimedEvents } from './timed-events';

/** Turns events into deliveries that are due. Sending them is the job runner's work. */
@Controller()
export class FanOut {
  constructor(
    private readonly database: Database,
    private readonly loops: WebhookLoops,
    private readonly timed: TimedEvents,
  ) {}

  @Consume({ group: GROUPS.emailWebhooks, decode: decodeEnvelope })
  async emailEvents(batch: Received<EventEnvelope>[]): Promise<BatchResult> {
    const wanted = await onlyWanted(this.database, batch);
    const skipped = batch.length - wanted.length;
    if (wanted.length === 0) return { skipped };
    this.timed.expect(wanted);
    await enqueue(
      this.database,
      wanted.map(({ value }) => emailMessage(value)),
    );
    this.loops.lookForWork();
    return { skipped };
  }

  @Consume({ group: GROUPS.suppressionWebhooks, decode: decodeJson(suppressionEventSchema) })
  async suppressionEvents(batch: Received<SuppressionEvent>[]): Promise<BatchResult> {
    const live = batch.filter(({ value }) => !value.is_backfill);
    if (live.length > 0) await this.announce(live.map(({ value }) => suppressionMessage(value)));
    return { skipped: batch.length - live.length };
  }

  @Consume({ group: GROUPS.identityWebhooks, decode: decodeJson(identityEventSchema) })
  identityEvents(batch: Received<IdentityEvent>[]): Promise<void> {
    return this.announce(batch.map(({ value }) => identityMessage(value)));
  }

  private async announce(messages: WebhookMessage[]): Promise<void> {
    await keepNotices(this.database, messages);
    await enqueue(this.database, messages);
    this.loops.lookForWork();
  }
}

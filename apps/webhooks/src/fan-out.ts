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
  suppressionEvents(batch: Received<SuppressionEvent>[]): Promise<void> {
    return this.announce(batch.map(({ value }) => suppressionMessage(value)));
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

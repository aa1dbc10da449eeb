import { Controller } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import {
  emailMessage,
  enqueue,
  identityMessage,
  keepNotices,
  suppressionMessage,
  type WebhookMessage,
} from '@mailtrail/endpoints';
import {
  emailEventSchema,
  GROUPS,
  identityEventSchema,
  suppressionEventSchema,
  TOPICS,
  type EmailEvent,
  type IdentityEvent,
  type SuppressionEvent,
} from '@mailtrail/events';
import { Consume, decodeJson, type Received } from '@mailtrail/platform';
import { Dispatcher } from './dispatch/dispatcher';
import { onlyWanted } from './only-wanted.sql';
import { TimedEvents } from './timed-events';

/** Turns events into deliveries that are due. Sending them is the dispatcher's job. */
@Controller()
export class FanOut {
  constructor(
    private readonly database: Database,
    private readonly dispatcher: Dispatcher,
    private readonly timed: TimedEvents,
  ) {}

  @Consume({
    group: GROUPS.emailWebhooks,
    topics: [TOPICS.events],
    decode: decodeJson(emailEventSchema),
  })
  async emailEvents(batch: Received<EmailEvent>[]): Promise<void> {
    const events = await onlyWanted(
      this.database,
      batch.map(({ value }) => value),
    );
    if (events.length === 0) return;
    this.timed.expect(batch);
    await enqueue(this.database, events.map(emailMessage));
    this.dispatcher.lookForWork();
  }

  @Consume({
    group: GROUPS.suppressionWebhooks,
    topics: [TOPICS.suppressions],
    decode: decodeJson(suppressionEventSchema),
  })
  suppressionEvents(batch: Received<SuppressionEvent>[]): Promise<void> {
    return this.announce(batch.map(({ value }) => suppressionMessage(value)));
  }

  @Consume({
    group: GROUPS.identityWebhooks,
    topics: [TOPICS.identities],
    decode: decodeJson(identityEventSchema),
  })
  identityEvents(batch: Received<IdentityEvent>[]): Promise<void> {
    return this.announce(batch.map(({ value }) => identityMessage(value)));
  }

  private async announce(messages: WebhookMessage[]): Promise<void> {
    await keepNotices(this.database, messages);
    await enqueue(this.database, messages);
    this.dispatcher.lookForWork();
  }
}

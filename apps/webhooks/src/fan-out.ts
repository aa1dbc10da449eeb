import { Controller } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import {
  emailCorrectionSchema,
  GROUPS,
  identityEventSchema,
  suppressionEventSchema,
  type EmailCorrection,
  type IdentityEvent,
  type SuppressionEvent,
} from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import {
  Consume,
  decodeEnvelope,
  decodeJson,
  type BatchResult,
  type EventEnvelope,
  type Received,
} from '@mailtrail/platform';
import {
  enqueue,
  identityMessage,
  keepNotices,
  prepareMessages,
  Subscriptions,
  suppressionMessage,
  type Audience,
  type WebhookMessage,
} from '@mailtrail/webhooks';
import { WebhookLoops } from './loops';
import { TimedEvents } from './timed-events';

/** Turns events into deliveries that are due. Sending them is the job runner's work. */
@Controller()
export class FanOut {
  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly loops: WebhookLoops,
    private readonly timed: TimedEvents,
  ) {}

  @Consume({ group: GROUPS.emailWebhooks, decode: decodeEnvelope })
  async emailEvents(batch: Received<EventEnvelope>[]): Promise<BatchResult> {
    const workspaceIds = batch.map(({ value }) => value.workspace_id);
    const subscriptions = await Subscriptions.load(this.database, workspaceIds);
    // The others are dropped unread.
    const wanted = batch
      .filter(({ value }) => subscriptions.mayWant(value))
      .map(({ value, record }) => ({ value: value.open(), record }))
      .filter(({ value }) => subscriptions.wantOf(value, {}) !== 'nothing');
    this.timed.expect(wanted);
    const events = wanted.map(({ value }) => value);
    await this.queue(await prepareMessages(this.history, subscriptions, events));
    return { skipped: batch.length - wanted.length };
  }

  /** An event whose mail gets its subaccount late is news to that subaccount's endpoints alone. */
  @Consume({ group: GROUPS.correctionWebhooks, decode: decodeJson(emailCorrectionSchema) })
  async corrections(batch: Received<EmailCorrection>[]): Promise<BatchResult> {
    const events = batch.flatMap(({ value: { before, after, is_backfill } }) => {
      const isRelabelled =
        before && after?.subaccount_id && after.subaccount_id !== before.subaccount_id;
      return isRelabelled && !is_backfill ? after : [];
    });
    if (events.length === 0) return { skipped: batch.length };
    const workspaceIds = events.map(({ workspace_id }) => workspace_id);
    const subscriptions = await Subscriptions.load(this.database, workspaceIds);
    const audience = { isLimited: true };
    const messages = await prepareMessages(this.history, subscriptions, events, audience);
    await this.queue(messages, audience);
    return { skipped: batch.length - messages.length };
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
    await this.queue(messages);
  }

  private async queue(messages: WebhookMessage[], audience?: Audience): Promise<void> {
    if (messages.length === 0) return;
    await enqueue(this.database, messages, audience);
    this.loops.lookForWork();
  }
}

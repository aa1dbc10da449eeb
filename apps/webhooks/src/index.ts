import { Module } from '@nestjs/common';
import { HistoryModule } from '@mailtrail/history';
import type { Service } from '@mailtrail/platform';
import { DeliveryModule, Replayer, RetainedEvents } from '@mailtrail/webhooks';
import { FanOut } from './fan-out';
import { WebhookLoops } from './loops';
import { WebhookMetrics } from './metrics';
import { TimedEvents } from './timed-events';

@Module({
  imports: [HistoryModule, DeliveryModule],
  controllers: [FanOut],
  providers: [Replayer, RetainedEvents, TimedEvents, WebhookLoops, WebhookMetrics],
})
class WebhooksModule {}

/** Delivers events to webhook endpoints. */
export const webhooks: Service = { module: WebhooksModule, usesSecrets: true };

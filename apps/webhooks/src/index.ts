import { Module } from '@nestjs/common';
import { RecordedEvents } from '@mailtrail/history';
import type { Service } from '@mailtrail/platform';
import { Claims, History, RateLimiter, SendingModule } from '@mailtrail/webhooks';
import { Courier } from './dispatch/courier';
import { Dispatcher } from './dispatch/dispatcher';
import { FanOut } from './fan-out';
import { Metrics } from './metrics';
import { Recorder } from './record/recorder';
import { Replayer } from './replay/replayer';
import { Retention } from './retention/retention';
import { TimedEvents } from './timed-events';

@Module({
  imports: [SendingModule],
  controllers: [FanOut],
  providers: [
    Claims,
    Courier,
    Dispatcher,
    History,
    Metrics,
    RateLimiter,
    RecordedEvents,
    Recorder,
    Replayer,
    Retention,
    TimedEvents,
  ],
})
class WebhooksModule {}

/** Delivers events to webhook endpoints. */
export const webhooks: Service = { module: WebhooksModule, usesSecrets: true };

import { Module } from '@nestjs/common';
import type { Service } from '@mailtrail/platform';
import { Courier, JobLoader, MailBuilder, Relay, SendKeys } from '@mailtrail/sending';
import { SuppressionList } from '@mailtrail/suppressions';
import { Dispatcher } from './dispatch/dispatcher';
import { Loops } from './loops';
import { Metrics } from './metrics';

@Module({
  providers: [
    Courier,
    Dispatcher,
    JobLoader,
    Loops,
    MailBuilder,
    Metrics,
    Relay,
    SendKeys,
    SuppressionList,
  ],
})
class SenderModule {}

/** Builds the messages that the API has queued, and hands them to the relay. */
export const sender: Service = { module: SenderModule, usesSecrets: true };

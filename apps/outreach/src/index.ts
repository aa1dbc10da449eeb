import { Module } from '@nestjs/common';
import { Dispatcher, MailboxAccess, Poller, SentimentReader } from '@mailtrail/outreach';
import type { Service } from '@mailtrail/platform';
import { SuppressionList } from '@mailtrail/suppressions';
import { Foreman } from './foreman';
import { Loops } from './loops';
import { Metrics } from './metrics';

@Module({
  providers: [
    Dispatcher,
    Foreman,
    Loops,
    MailboxAccess,
    Metrics,
    Poller,
    SentimentReader,
    SuppressionList,
  ],
})
class OutreachModule {}

/** Sends from identities' mailboxes, reads what comes back, and keeps their timers. */
export const outreach: Service = { module: OutreachModule, usesSecrets: true };

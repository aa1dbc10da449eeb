import { Module } from '@nestjs/common';
import { OutreachJobsModule } from '@mailtrail/outreach';
import type { Service } from '@mailtrail/platform';
import { ObservationsModule } from '@mailtrail/sending';
import { OutreachLoops } from './loops';
import { OutreachMetrics } from './metrics';

@Module({
  imports: [ObservationsModule, OutreachJobsModule],
  providers: [OutreachLoops, OutreachMetrics],
})
class OutreachModule {}

/** Sends from identities' mailboxes, reads what comes back, and keeps their timers. */
export const outreach: Service = { module: OutreachModule, usesSecrets: true };

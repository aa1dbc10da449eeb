import { Module } from '@nestjs/common';
import { HistoryModule } from '@mailtrail/history';
import type { Service } from '@mailtrail/platform';
import { ObservationsModule } from '@mailtrail/sending';
import { SuppressionList } from '@mailtrail/suppressions';
import { WorkspacesModule } from '@mailtrail/workspaces';
import { ConsumeEvents } from './consume-events';
import { Policy } from './policy/policy';
import { PolicyServer } from './policy/policy-server';
import { Upkeep } from './upkeep';

@Module({
  imports: [HistoryModule, ObservationsModule, WorkspacesModule],
  controllers: [ConsumeEvents],
  providers: [Upkeep, SuppressionList, Policy, PolicyServer],
})
class SuppressionModule {}

/** Keeps the suppression list from bounces, complaints and unsubscribes, and has Postfix obey it. */
export const suppression: Service = { module: SuppressionModule };

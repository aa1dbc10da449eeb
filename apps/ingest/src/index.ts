import { Module } from '@nestjs/common';
import { DeadLetters } from '@mailtrail/dead-letters';
import { HistoryModule } from '@mailtrail/history';
import { Intake } from '@mailtrail/intake';
import { BatchLabellers, Labels } from '@mailtrail/labels';
import type { Service } from '@mailtrail/platform';
import { SendKeys } from '@mailtrail/sending';
import { WorkspacesModule } from '@mailtrail/workspaces';
import { BatchReader } from './batch-reader';
import { BounceListener } from './bounce-listener';
import { ConsumeRaw } from './consume-raw';
import { ConsumeDeadLetters } from './dead-letters/consume-dead-letters';
import { LetterUpkeep } from './dead-letters/letter-upkeep';
import { Expiry } from './expiry';
import { Metrics } from './metrics';
import { ScatterWatch } from './scatter-watch';

@Module({
  imports: [HistoryModule, WorkspacesModule],
  controllers: [ConsumeRaw, ConsumeDeadLetters],
  providers: [
    SendKeys,
    Intake,
    Labels,
    BatchLabellers,
    BatchReader,
    BounceListener,
    Expiry,
    ScatterWatch,
    DeadLetters,
    LetterUpkeep,
    Metrics,
  ],
})
class IngestModule {}

/** Reads raw logs and bounce mail into observations, and looks after the dead letters. */
export const ingest: Service = { module: IngestModule, usesSecrets: true };

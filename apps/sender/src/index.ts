import { Module } from '@nestjs/common';
import type { Service } from '@mailtrail/platform';
import { ObservationsModule, RelayModule } from '@mailtrail/sending';
import { SenderLoops } from './loops';
import { SenderMetrics } from './metrics';

@Module({ imports: [ObservationsModule, RelayModule], providers: [SenderLoops, SenderMetrics] })
class SenderModule {}

/** Builds the messages that the API has queued, and hands them to the relay. */
export const sender: Service = { module: SenderModule, usesSecrets: true };

import { Module } from '@nestjs/common';
import { ErasureFilter } from '@mailtrail/erasures';
import { HistoryModule } from '@mailtrail/history';
import type { Service } from '@mailtrail/platform';
import { HandOffMarker } from '@mailtrail/relays';
import { HistoryCatchUp } from './catch-up';
import { ConsumeObservations } from './consume-observations';
import { Eraser } from './erasure/eraser';
import { HistoryExpiry } from './expiry';

@Module({
  imports: [HistoryModule],
  controllers: [ConsumeObservations],
  providers: [Eraser, ErasureFilter, HandOffMarker, HistoryCatchUp, HistoryExpiry],
})
class ProjectorModule {}

/** Folds observations into stored timelines and rollups, and publishes each new event. */
export const projector: Service = { module: ProjectorModule, usesSecrets: true };

import { Module } from '@nestjs/common';
import { ErasureFilter } from '@mailtrail/erasures';
import type { Service } from '@mailtrail/platform';
import { ConsumeObservations } from './consume-observations';
import { Eraser } from './erasure/eraser';
import { Retention } from './expiry';

export { projectBatch } from '@mailtrail/history';
export { rebuild } from '@mailtrail/history';
export { turnPeriods } from '@mailtrail/history';

@Module({ controllers: [ConsumeObservations], providers: [Eraser, ErasureFilter, Retention] })
class ProjectorModule {}

/** Folds observations into stored timelines and rollups, and publishes each new event. */
export const projector: Service = { module: ProjectorModule, usesSecrets: true };

import { Module } from '@nestjs/common';
import type { Service } from '@mailtrail/platform';
import { ConsumeObservations } from './consume-observations';
import { Retention } from './retention/retention';

export { projectBatch } from './project-batch';
export { rebuild } from './rebuild/rebuild';
export { turnPeriods } from './retention/turn-periods';

@Module({ controllers: [ConsumeObservations], providers: [Retention] })
class ProjectorModule {}

/** Folds observations into stored timelines and rollups, and publishes each new event. */
export const projector: Service = { module: ProjectorModule };

import { Controller, Inject } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { GROUPS } from '@mailtrail/events';
import {
  Consume,
  decodeEnvelope,
  SETTINGS,
  type BatchResult,
  type EventEnvelope,
  type Received,
} from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { mayChangeList, suppressForEvents } from '@mailtrail/suppressions';
import { Upkeep } from './upkeep';

@Controller()
export class ConsumeEvents {
  constructor(
    private readonly database: Database,
    private readonly upkeep: Upkeep,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Consume({ group: GROUPS.suppression, decode: decodeEnvelope })
  async consume(batch: Received<EventEnvelope>[]): Promise<BatchResult> {
    const limit = this.settings.softBounceLimit;
    const events = batch
      .filter(({ value }) => mayChangeList(value.type, limit))
      .map(({ value }) => value.open());
    const worked = await suppressForEvents(this.database, events, limit);
    if (worked > 0) this.upkeep.announceNow();
    return { skipped: batch.length - worked };
  }
}

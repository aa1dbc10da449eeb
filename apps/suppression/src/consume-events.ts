import { Controller, Inject } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { emailCorrectionSchema, GROUPS, type EmailCorrection } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import {
  Consume,
  decodeEnvelope,
  decodeJson,
  SETTINGS,
  type BatchResult,
  type EventEnvelope,
  type Received,
} from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { suppressForCorrections, suppressForEvents, type Weighing } from '@mailtrail/suppressions';
import { Upkeep } from './upkeep';

@Controller()
export class ConsumeEvents {
  private readonly weighing: Weighing;

  constructor(
    database: Database,
    history: HistoryStore,
    private readonly upkeep: Upkeep,
    @Inject(SETTINGS) { softBounceLimit }: Settings,
  ) {
    this.weighing = { database, history, softBounceLimit };
  }

  @Consume({ group: GROUPS.suppression, decode: decodeEnvelope })
  events(batch: Received<EventEnvelope>[]): Promise<BatchResult> {
    return this.handle(batch, suppressForEvents);
  }

  @Consume({ group: GROUPS.suppressionCorrections, decode: decodeJson(emailCorrectionSchema) })
  corrections(batch: Received<EmailCorrection>[]): Promise<BatchResult> {
    return this.handle(batch, suppressForCorrections);
  }

  private async handle<T>(
    batch: Received<T>[],
    suppress: (weighing: Weighing, values: T[]) => Promise<number>,
  ): Promise<BatchResult> {
    const worked = await suppress(
      this.weighing,
      batch.map(({ value }) => value),
    );
    if (worked > 0) this.upkeep.announceNow();
    return { skipped: batch.length - worked };
  }
}

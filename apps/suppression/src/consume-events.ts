import { Controller, Inject } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { GROUPS, type EmailEvent } from '@mailtrail/events';
import {
  Consume,
  decodeEnvelope,
  SETTINGS,
  type BatchResult,
  type EventEnvelope,
  type Received,
} from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import {
  bearsOnRun,
  followRuns,
  isDomain,
  mayBearOnRun,
  maySuppress,
  reasonFor,
  suppress,
  type Cause,
} from '@mailtrail/suppressions';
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
      .filter(({ value: { type } }) => maySuppress(type) || (limit && mayBearOnRun(type)))
      .map(({ value }) => value.open())
      // Mail to "@example.com" bounces, and a record of that would stop the whole domain.
      .filter(({ recipient }) => !isDomain(recipient));
    const causes = events.flatMap((event) => causeIn(event) ?? []);
    const outcomes = limit ? events.filter(bearsOnRun) : [];
    const skipped = batch.length - Math.max(causes.length, outcomes.length);
    if (skipped === batch.length) return { skipped };

    await this.database.transaction(async (sql) => {
      if (limit) await followRuns(sql, outcomes, limit);
      await suppress(sql, causes);
    });
    this.upkeep.announceNow();
    return { skipped };
  }
}

function causeIn(event: EmailEvent): Cause | undefined {
  const reason = reasonFor(event);
  return (
    reason && {
      event_id: event.id,
      workspace_id: event.workspace_id,
      email: event.recipient,
      reason,
      source_email_id: event.email_id,
      source_recipient_id: event.recipient_id,
    }
  );
}

import { isDeepStrictEqual } from 'node:util';
import type { EmailCorrection, EmailEvent } from '@mailtrail/events';
import { subaccountOf, type TimelineEvent } from '@mailtrail/lifecycle';
import { emailEventOf } from '../row-mapping';
import type { EventRow, MessageRow } from '../rows';
import type { Forerunner } from './find-forerunners';
import { NO_SOURCE } from './fold-recipient';
import type { GatheredBatch } from './gather-stories';
import type { KnownHistory } from './known-history';
import type { StoredRecipient } from './known-message';

export type DraftCorrection = Omit<EmailCorrection, 'id' | 'corrected_at'>;

/** What a batch has to publish. An event that came back after it expired is no part of that. */
export class Publications {
  readonly events: EmailEvent[] = [];
  readonly corrections: DraftCorrection[] = [];

  constructor(
    private readonly batch: GatheredBatch,
    private readonly known: KnownHistory,
    private readonly forerunners: Map<TimelineEvent, Forerunner>,
  ) {}

  addTimeline(events: TimelineEvent[], recipient: StoredRecipient, message: MessageRow): void {
    for (const [index, row] of recipient.events.entries()) {
      const before = this.forerunners.get(events[index] as TimelineEvent);
      if (row.is_restored) continue;
      // True of a new event, and of one whose own record has come again, which means that a crash
      // may have come between storing it and publishing it. A repeat in another record is neither.
      if (this.batch.isSourceOf(row)) {
        const published = row.published_as ? { ...row, id: row.published_as } : row;
        this.events.push(emailEventOf(published, recipient.row, message));
      }
      // One with no record was left out of its timeline until now.
      const isChanged = before
        ? differ(before.row, row) || this.isRelabelled(before, message)
        : row.source_partition === NO_SOURCE.partition;
      if (isChanged) this.correct(before, emailEventOf(row, recipient.row, message));
    }
  }

  withdraw(before: Forerunner): void {
    if (!before.row.is_restored) this.correct(before, undefined);
  }

  /** Its subaccount decides who hears of an event, and for whom a complaint holds. */
  private isRelabelled({ row }: Forerunner, message: MessageRow): boolean {
    return subaccountOf(this.known.message(row).stored ?? {}) !== subaccountOf(message);
  }

  private correct(stored: Forerunner | undefined, after: EmailEvent | undefined): void {
    const message = stored && this.known.message(stored.row).stored;
    const before = message && emailEventOf(stored.row, stored.recipient.row, message);
    const { workspace_id, email_id } = (after ?? before) as EmailEvent;
    const is_backfill = this.batch.isBackfill || undefined;
    this.corrections.push({ workspace_id, email_id, before, after, is_backfill });
  }
}

function differ(a: EventRow, b: EventRow): boolean {
  const fields = ['id', 'recipient_id', 'type', 'occurred_at'] as const;
  return fields.some((name) => a[name] !== b[name]) || !isDeepStrictEqual(a.detail, b.detail);
}

import { isDeepStrictEqual } from 'node:util';
import type { EmailEvent } from '@mailtrail/events';
import type {
  SearchableEvent,
  SearchableMessage,
  SearchableRecipient,
} from '../../rules/search/searchable';
import type { Tally } from '../rollups/tally';

export class RowChanges<Row extends object> {
  readonly inserts: Row[] = [];
  readonly updates: Row[] = [];

  /** A row that is stored as it should be is not written again, so a repeat costs only reads. */
  put(row: Row, stored: Row | undefined): void {
    const differs = (key: keyof Row): boolean => !isDeepStrictEqual(row[key], stored?.[key]);
    if (!stored) this.inserts.push(row);
    else if ((Object.keys(row) as (keyof Row)[]).some(differs)) this.updates.push(row);
  }

  get size(): number {
    return this.inserts.length + this.updates.length;
  }
}

/** All that one batch writes and then publishes. */
export class Changes {
  readonly messages = new RowChanges<SearchableMessage>();
  readonly recipients = new RowChanges<SearchableRecipient>();
  readonly events = new RowChanges<SearchableEvent>();
  /** The messages of earlier periods that change, and so move to this one, whole. */
  readonly moves: { workspace_id: string; id: string; period: number }[] = [];
  readonly toPublish: EmailEvent[] = [];

  constructor(
    readonly period: number,
    readonly tally: Tally,
  ) {}

  get size(): number {
    return this.messages.size + this.recipients.size + this.events.size;
  }
}

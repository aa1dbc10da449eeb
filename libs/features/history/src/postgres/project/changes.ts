import { isDeepStrictEqual } from 'node:util';
import type { StoredRecipient } from '../../rules/fold/known-message';
import type {
  SearchableEvent,
  SearchableMessage,
  SearchableRecipient,
} from '../../rules/search/searchable';
import type { StoredMessage } from './tables';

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

/** All that one batch writes to one period. */
export class Changes {
  readonly messages = new RowChanges<SearchableMessage>();
  readonly recipients = new RowChanges<SearchableRecipient>();
  readonly events = new RowChanges<SearchableEvent>();
  /** The messages of earlier periods that change, and so move to this one, whole. */
  readonly moves: StoredMessage[] = [];

  constructor(readonly period: number) {}

  putRecipient(after: StoredRecipient, before: StoredRecipient | undefined): void {
    this.recipients.put(after.row, before?.row);
    const stored = before && new Map(before.events.map((event) => [event.id, event]));
    for (const event of after.events) this.events.put(event, stored?.get(event.id));
  }

  get size(): number {
    return this.messages.size + this.recipients.size + this.events.size;
  }
}

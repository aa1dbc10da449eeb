import { isDeepStrictEqual } from 'node:util';
import type { StoredRecipient } from '../../rules/fold/known-message';
import type { LegRow } from '../../rules/rows';
import type {
  SearchableEvent,
  SearchableMessage,
  SearchableRecipient,
} from '../../rules/search/searchable';
import type { StoredMessage } from './tables';

export class RowChanges<Row extends { id: string }> {
  readonly inserts: Row[] = [];
  readonly updates: Row[] = [];
  readonly deletes: Row[] = [];

  /** A row that is stored as it should be is not written again, so a repeat costs only reads. */
  put(row: Row | undefined, stored: Row | undefined): void {
    const differs = (key: keyof Row): boolean => !isDeepStrictEqual(row?.[key], stored?.[key]);
    if (row && !stored) this.inserts.push(row);
    else if (stored && !row) this.deletes.push(stored);
    else if (row && (Object.keys(row) as (keyof Row)[]).some(differs)) this.updates.push(row);
  }

  /** Puts some rows in the place of others, matching them by id. */
  replace(rows: Row[], stored: Row[]): void {
    const left = stored.length > 0 ? new Map(stored.map((row) => [row.id, row])) : undefined;
    for (const row of rows) {
      this.put(row, left?.get(row.id));
      left?.delete(row.id);
    }
    left?.forEach((row) => this.deletes.push(row));
  }

  get size(): number {
    return this.inserts.length + this.updates.length + this.deletes.length;
  }
}

/** All that one batch writes to one period. */
export class Changes {
  readonly messages = new RowChanges<SearchableMessage>();
  readonly recipients = new RowChanges<SearchableRecipient>();
  readonly events = new RowChanges<SearchableEvent>();
  readonly legs = new RowChanges<LegRow>();
  /** The messages of earlier periods that change, and so move to this one, whole. */
  readonly moves: StoredMessage[] = [];

  constructor(readonly period: number) {}

  putRecipient(after: StoredRecipient | undefined, before: StoredRecipient | undefined): void {
    this.recipients.put(after?.row, before?.row);
    this.events.replace(after?.events ?? [], before?.events ?? []);
    this.legs.replace(after?.legs ?? [], before?.legs ?? []);
  }

  get size(): number {
    return this.messages.size + this.recipients.size + this.events.size + this.legs.size;
  }
}

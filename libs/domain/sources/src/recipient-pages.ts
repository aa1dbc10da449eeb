import { randomUUID } from 'node:crypto';
import { byRecipient } from './by-recipient';
import { PagedTable, pageKeyOf, type Page, type PagedAs } from './paged-table';
import type { LoadState, StateChange } from './working-state';

/** The keys of the mail servers' queue entries, and the fields of those that are tables by recipient. */
const ENTRY_KEY = /^(?:postfix .* |exim |sendmail )id /;
const TABLES = [
  ...['deferrals', 'aliases', 'doubts', 'localResults', 'named', 'takenIds', 'toldUnder'],
  ...['recipients', 'origins', 'leadsToAddresses', 'added'],
];
/** A table with more recipients than this is kept in pages. */
const MAX_INLINE = 200;

type Entry = Record<string, object | undefined>;

/**
 * Keeps the recipients of a large message out of its entry, so that one more line about it costs a
 * page and not all of them. A reader cannot tell. Which pages it needs shows only as it reads, so a
 * step that has missed some is run again, with a new object of this class and the same `wanted`.
 */
export class RecipientPages {
  /** The keys of pages that are still in use, and must not expire before their entries. */
  readonly toKeep: string[] = [];
  private readonly tables = new Map<object, { table: PagedTable; entryKey: string }>();
  /** The JSON of the stored pages that were loaded. */
  private readonly stored = new Map<string, string>();

  constructor(
    private readonly loadState: LoadState,
    /** The numbers of the pages to load, by the id of their table. */
    private readonly wanted: Map<string, Set<number>>,
    private readonly today: string,
  ) {}

  readonly load: LoadState = async (keys, scope) => {
    const found = await this.loadState(keys, scope);
    const tables: PagedTable[] = [];
    for (const [entryKey, value] of found) {
      eachTableIn(entryKey, value, (entry, field, stored) => {
        if (!('pages' in stored)) return;
        const table = new PagedTable({ ...(stored as PagedAs) });
        this.tables.set(table.view, { table, entryKey });
        entry[field] = table.view;
        tables.push(table);
      });
    }
    for (const table of tables) await this.loadPages(table);
    return found;
  };

  /** A step's changes as they are to be stored, or nothing if it has missed pages. */
  finish(changes: Map<string, StateChange>): Map<string, StateChange> | undefined {
    const inUse = new Set<PagedTable>();
    const outgrown: [Entry, string][] = [];
    for (const [key, { value }] of changes) {
      eachTableIn(key, value, (entry, field, view) => {
        const table = this.tables.get(view)?.table;
        if (table) inUse.add(table);
        else if (Object.keys(view).length > MAX_INLINE) outgrown.push([entry, field]);
      });
    }
    const dropped = [...this.tables.values()]
      .filter(({ table, entryKey }) => changes.has(entryKey) && !inUse.has(table))
      .map(({ table }) => table);
    const crowded = [...inUse].filter((table) => table.isCrowded());
    for (const table of [...dropped, ...crowded]) table.missAll();
    if (this.hasMissed()) return undefined;

    for (const table of crowded) table.layOut(table.atHand());
    for (const [entry, field] of outgrown) {
      const table = new PagedTable({ id: randomUUID(), pages: 0, keptOn: this.today });
      table.layOut(entry[field] as Page);
      entry[field] = table.view;
      inUse.add(table);
    }
    for (const table of dropped) for (const number of table.numbers()) table.pages.set(number, {});
    for (const table of [...inUse, ...dropped]) this.putPages(table, changes);
    for (const table of inUse) this.keep(table);
    return changes;
  }

  /** If so, what the step found or threw means nothing. Has the next one load those pages. */
  hasMissed(): boolean {
    let hasMissed = false;
    for (const { table } of this.tables.values()) {
      if (table.missed.size === 0) continue;
      const { id } = table.pagedAs;
      this.wanted.set(id, new Set([...(this.wanted.get(id) ?? []), ...table.missed]));
      hasMissed = true;
    }
    return hasMissed;
  }

  private async loadPages({ pagedAs, pages }: PagedTable): Promise<void> {
    const numbers = [...(this.wanted.get(pagedAs.id) ?? [])];
    if (numbers.length === 0) return;
    const found = await this.loadState(numbers.map((number) => pageKeyOf(pagedAs, number)));
    for (const number of numbers) {
      const key = pageKeyOf(pagedAs, number);
      const page = found.get(key) as Page | undefined;
      if (page) this.stored.set(key, JSON.stringify(page));
      pages.set(number, page ?? byRecipient());
    }
  }

  private putPages({ pagedAs, pages }: PagedTable, changes: Map<string, StateChange>): void {
    for (const [number, page] of pages) {
      const [key, json] = [pageKeyOf(pagedAs, number), JSON.stringify(page)];
      if (json === (this.stored.get(key) ?? '{}')) continue;
      changes.set(key, { value: json === '{}' ? undefined : page, settled: false });
    }
  }

  private keep(table: PagedTable): void {
    const { pagedAs } = table;
    if (pagedAs.keptOn === this.today) return;
    pagedAs.keptOn = this.today;
    for (const number of table.numbers()) this.toKeep.push(pageKeyOf(pagedAs, number));
  }
}

function eachTableIn(
  key: string,
  value: unknown,
  visit: (entry: Entry, field: string, table: object) => void,
): void {
  if (!value || !ENTRY_KEY.test(key)) return;
  // Postfix has several entries under one queue id.
  for (const entry of (Array.isArray(value) ? value : [value]) as Entry[]) {
    for (const field of TABLES) {
      const table = entry[field];
      if (table) visit(entry, field, table);
    }
  }
}

import { hash } from 'node:crypto';
import { AT_HAND, byRecipient, type ByRecipient } from './by-recipient';

export type Page = ByRecipient<unknown>;

/** What an entry stores in the place of a table that is kept in pages. */
export interface PagedAs {
  id: string;
  pages: number;
  /** The day on which all of its pages were last kept from expiring. */
  keptOn: string;
}

/** A new layout has up to this many recipients to a page on average. */
const USUAL_PAGE = 4;
/** A page with more than this calls for a new layout. */
const FULL_PAGE = 24;

export function pageKeyOf({ id }: PagedAs, number: number): string {
  return `recipients ${id} ${number}`;
}

/**
 * A table by recipient that is spread over pages, of which only some are at hand. `view` stands in
 * for it. A page that is not at hand seems empty, and is noted in `missed`.
 */
export class PagedTable {
  readonly view: Page;
  readonly pages = new Map<number, Page>();
  readonly missed = new Set<number>();
  private hasMissedAll = false;

  constructor(readonly pagedAs: PagedAs) {
    const isKey = (key: string | symbol): key is `<${string}` =>
      typeof key === 'string' && key.startsWith('<');
    this.view = new Proxy(byRecipient(), {
      get: (_, key) => {
        if (isKey(key)) return this.pageOf(key)[key];
        if (key === AT_HAND) return this.atHand();
        return key === 'toJSON' ? () => this.pagedAs : undefined;
      },
      set: (_, key, value) => isKey(key) && Reflect.set(this.pageOf(key), key, value),
      has: (_, key) => isKey(key) && key in this.pageOf(key),
      deleteProperty: (_, key) => !isKey(key) || Reflect.deleteProperty(this.pageOf(key), key),
      getOwnPropertyDescriptor: (_, key) =>
        isKey(key) ? Reflect.getOwnPropertyDescriptor(this.pageOf(key), key) : undefined,
      ownKeys: () => {
        this.missAll();
        return Object.keys(this.atHand());
      },
    });
  }

  numbers(): number[] {
    return Array.from({ length: this.pagedAs.pages }, (_, number) => number);
  }

  missAll(): void {
    if (this.hasMissedAll) return;
    this.hasMissedAll = true;
    for (const number of this.numbers()) if (!this.pages.has(number)) this.missed.add(number);
  }

  isCrowded(): boolean {
    return [...this.pages.values()].some((page) => Object.keys(page).length > FULL_PAGE);
  }

  /** Spreads a whole table over more pages than there were. */
  layOut(whole: Page): void {
    const entries = Object.entries(whole) as [`<${string}`, unknown][];
    const { pagedAs, pages } = this;
    pagedAs.pages = Math.max(pagedAs.pages + 1, Math.ceil(entries.length / USUAL_PAGE));
    for (const number of this.numbers()) pages.set(number, byRecipient());
    for (const [key, value] of entries) this.pageOf(key)[key] = value;
  }

  atHand(): Page {
    const all = byRecipient();
    for (const page of this.pages.values()) Object.assign(all, page);
    return all;
  }

  private pageOf(key: string): Page {
    // With the id in the hash, nobody can choose addresses that fall on one page.
    const { id, pages } = this.pagedAs;
    const number = parseInt(hash('sha1', id + key).slice(0, 8), 16) % pages;
    const page = this.pages.get(number) ?? byRecipient();
    if (!this.pages.has(number)) this.missed.add(number);
    this.pages.set(number, page);
    return page;
  }
}

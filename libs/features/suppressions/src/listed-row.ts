import { z } from 'zod';
import type { Entry } from './entry';

export interface ListedEntry extends Entry {
  /** The row's own words for its reason, if they name none that is known. */
  note?: string;
}

export interface RefusedEntry {
  email: string;
  fault: string;
}

/** What one row of a table, or one record of JSON, asks for. */
export interface ListedRow {
  /** From 1. */
  number: number;
  /** The kind of list that it is from, if its fields tell. */
  format?: string;
  results: (ListedEntry | RefusedEntry)[];
}

export const listColumnSchema = z.object({
  number: z.int().describe('From 1.'),
  title: z.string().nullable(),
  example: z.string().nullable().describe('Its first address, or else its first cell.'),
  has_addresses: z.boolean().describe('In the first 50 rows.'),
});

export type ListColumn = z.output<typeof listColumnSchema>;

export interface List {
  /** JSON has none. */
  columns: ListColumn[];
  /** The number of the one that has the addresses, if they are read from one alone. */
  column: number | null;
  batches: AsyncIterable<ListedRow[]>;
}

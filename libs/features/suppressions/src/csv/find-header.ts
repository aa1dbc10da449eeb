import { targetFault } from '../target';
import { addressIn, isBlank, wordIn } from './cells';
import { ADDRESS_COLUMNS, MAIL_COLUMN, REASON_COLUMNS, THIRD_PARTY_COLUMN } from './vocabulary';

/** A mistyped address, or a domain without its `@`, is a row to refuse and no title. */
const DOTTED = /\w\.\w/;
const ABOUT_ADDRESSES = /mail|ad+ress|recipient|[ck]onta[ck]t|login|postfach|correo|courriel/;
/** What people write where they have no address, or to disguise one. */
const NO_ADDRESS = /\b(?:at|dot|no|not|none|missing|unknown|invalid|bad|without)\b|(?:g|hot)mail/i;
const COMMON_TITLES = [...REASON_COLUMNS, 'name', 'firstname', 'lastname', 'id', 'date', 'created'];

/** The start of a file, with its cells parted in one way. */
export interface Sample {
  delimiter: string;
  rows: string[][];
}

export interface HeaderRow extends Sample {
  /** From 1. */
  row: number;
}

export function isAddress(cell = ''): boolean {
  return targetFault(addressIn(cell)) === undefined;
}

/** The indexes of the columns in which some row has an address. */
export function addressColumnsIn(rows: string[][]): number[] {
  const indexes = rows.flatMap((cells) => cells.flatMap((cell, at) => (isAddress(cell) ? at : [])));
  return [...new Set(indexes)].sort((a, b) => a - b);
}

/** The row that has a usual name for a column of addresses. */
export function findTitledHeader(samples: Sample[]): HeaderRow | undefined {
  return widest(
    samples.flatMap(possibleHeaders).filter((header) => {
      const names = titlesOf(header).map(wordIn);
      return ADDRESS_COLUMNS.some((name) => names.includes(name));
    }),
  );
}

/**
 * The row that stands above the first address, and gives that column some other name. It must read
 * as titles, since a first row with a bad address has to be refused and counted.
 */
export function findOtherHeader(sample: Sample): HeaderRow | undefined {
  const first = sample.rows.findIndex((cells) => cells.some(isAddress));
  const column = sample.rows[first]?.findIndex(isAddress) ?? 0;
  const filled = addressColumnsIn(sample.rows);
  return widest(
    possibleHeaders(sample).filter((header) => {
      const title = titlesOf(header)[column] ?? '';
      const isName = !isBlank(title) && !DOTTED.test(title);
      return header.row <= first && isName && readsAsTitles(header, filled);
    }),
  );
}

function readsAsTitles(header: HeaderRow, addressColumns: number[]): boolean {
  const isWide = widthOf(header) > 1;
  return titlesOf(header).some((title, at) => {
    const name = wordIn(title);
    if (COMMON_TITLES.includes(name)) return true;
    const isAbout = addressColumns.includes(at)
      ? ABOUT_ADDRESSES.test(name) || (isWide && THIRD_PARTY_COLUMN.test(name))
      : MAIL_COLUMN.test(name);
    return isAbout && !NO_ADDRESS.test(title);
  });
}

export const titlesOf = ({ rows, row }: HeaderRow): string[] => rows[row - 1] ?? [];

function possibleHeaders(sample: Sample): HeaderRow[] {
  return sample.rows.flatMap((cells, index) =>
    cells.some((cell) => cell.includes('@')) ? [] : { ...sample, row: index + 1 },
  );
}

const widthOf = (header: HeaderRow): number => titlesOf(header).filter(wordIn).length;

/** A title can hold the word "email" too, but has fewer cells than the header. */
export const widest = (headers: HeaderRow[]): HeaderRow | undefined => best(headers, widthOf);

/** The first with the highest score, if that is above zero. */
export function best<T>(candidates: T[], scoreOf: (candidate: T) => number): T | undefined {
  const scores = candidates.map(scoreOf);
  return candidates[scores.indexOf(Math.max(1, ...scores))];
}

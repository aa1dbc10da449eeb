import { targetFault } from '../target';
import { addressIn, isBlank, wordIn } from './cells';
import { ADDRESS_COLUMNS } from './vocabulary';

/** A mistyped address, or a domain without its `@`, is a row to refuse and no title. */
const DOTTED = /\w\.\w/;
const ABOUT_ADDRESSES = /mail|ad+ress|recipient/;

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

/** The row that stands above the first address, and gives that column some other name. */
export function findOtherHeader(sample: Sample): HeaderRow | undefined {
  const first = sample.rows.findIndex((cells) => cells.some(isAddress));
  const column = sample.rows[first]?.findIndex(isAddress) ?? 0;
  return widest(
    possibleHeaders(sample).filter((header) => {
      const title = titlesOf(header)[column] ?? '';
      const isName = widthOf(header) > 1 || ABOUT_ADDRESSES.test(wordIn(title));
      return header.row <= first && isName && !isBlank(title) && !DOTTED.test(title);
    }),
  );
}

export const titlesOf = ({ rows, row }: HeaderRow): string[] => rows[row - 1] ?? [];

function possibleHeaders(sample: Sample): HeaderRow[] {
  return sample.rows.flatMap((cells, index) =>
    cells.some((cell) => cell.includes('@')) ? [] : { ...sample, row: index + 1 },
  );
}

const widthOf = (header: HeaderRow): number => titlesOf(header).filter(wordIn).length;

/** A title can hold the word "email" too, but has fewer cells than the header. */
const widest = (headers: HeaderRow[]): HeaderRow | undefined => best(headers, widthOf);

/** The first with the highest score, if that is above zero. */
export function best<T>(candidates: T[], scoreOf: (candidate: T) => number): T | undefined {
  const scores = candidates.map(scoreOf);
  return candidates[scores.indexOf(Math.max(1, ...scores))];
}

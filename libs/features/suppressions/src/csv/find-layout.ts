import { InputError } from '@mailtrail/events';
import { parse } from 'csv-parse/sync';
import type { ListColumn } from '../listed-row';
import { addressColumnOf } from './address-column';
import { addressIn, isBlank, wordIn } from './cells';
import {
  addressColumnsIn,
  best,
  findOtherHeader,
  findTitledHeader,
  isAddress,
  titlesOf,
  widest,
  type HeaderRow,
  type Sample,
} from './find-header';
import { formatOf, looseTable, TABLE, type Cell, type CsvFormat } from './formats';
import { isEventLog, otherKindOf } from './other-kinds';
import { isOwnList } from './own-list';
import { LENIENT } from './read-rows';
import { ADDRESS_COLUMNS } from './vocabulary';

/** How much of a file is looked at. */
export const SAMPLE_BYTES = 65_536;
const SAMPLE_ROWS = 50;
const DELIMITERS = [',', ';', '\t', '|'];
/** With no header, a file of this many rows is a list only if this share of them has an address. */
const LEAST = { rows: 10, share: 0.2 };
const COMMENT = /^\s*(?:#|\/\/|;|--)/;
const WORDS = /\S\s+\S/;
const MAX_COLUMNS = 200;
const MAX_TITLE_LENGTH = 100;

export interface Header {
  row: number;
  names: string[];
  format: CsvFormat;
}

export interface CsvLayout {
  delimiter: string;
  /** A plain list has none. */
  header?: Header;
  /** The index of the column of addresses. Without one, any cell may have a row's address. */
  addressAt?: number;
  columns: ListColumn[];
}

/**
 * Works out from the start of a file what parts its cells, which row names its columns, and which
 * column has the addresses, unless one is `chosen` by its number or title.
 */
export async function findLayout(start: Buffer, chosen?: string): Promise<CsvLayout> {
  if (start.length === 0) throw new InputError('it is empty');
  const samples = DELIMITERS.map((delimiter) => {
    const options = { ...LENIENT, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true };
    return { delimiter, rows: parse(start, options) };
  });

  const titled = findTitledHeader(samples);
  if (titled && hasTitledAddresses(titled)) return tableLayout(titled, chosen);
  const kind = await otherKindOf(start);
  if (kind) throw notAList(kind);

  const list = best(samples, ({ rows }) => rows.flat().filter(isAddress).length);
  const header = widest([titled, list && findOtherHeader(list)].flatMap((each) => each ?? []));
  if (header) return tableLayout(header, chosen);
  if (list) return listLayout(list, chosen);
  throw new InputError(
    `its first ${SAMPLE_ROWS} rows have no address and no column named "email"; send CSV, or one address to a line`,
  );
}

function tableLayout(found: HeaderRow, chosen?: string): CsvLayout {
  const { delimiter, row } = found;
  const [titles, rows] = [titlesOf(found), found.rows.slice(row)];
  const names = titles.map(wordIn);
  if (isEventLog(names, rows)) throw notAList('a log of what happened to mail');

  const columns = columnsOf(titles, rows);
  const addressAt = chosen ? chosenColumn(chosen, columns) : addressColumnOf(found);
  const addressColumn = names[addressAt ?? -1] ?? '';
  const alike = formatOf(names, addressColumn);
  const cells = rows.map(
    (row): Cell =>
      (name) =>
        row[names.indexOf(name)] ?? '',
  );
  const known = isOwnList(alike, names, cells) ? TABLE : alike;
  if (known.mistake) {
    throw new InputError(
      `its columns are those of ${known.mistake}; to suppress these addresses all the same, send them alone`,
    );
  }
  const isLoose = known === TABLE && !ADDRESS_COLUMNS.includes(addressColumn);
  const header = { row, names, format: isLoose ? looseTable(names) : known };
  return { delimiter, header, addressAt, columns };
}

function listLayout({ delimiter, rows }: Sample, chosen?: string): CsvLayout {
  const columns = columnsOf([], rows);
  if (chosen) return { delimiter, columns, addressAt: chosenColumn(chosen, columns) };

  const listed = rows.filter((cells) => cells.some(isAddress));
  // Comments, bad addresses and rows that only lack their address are all at home in a list.
  const isText = (cells: string[]): boolean =>
    !listed.includes(cells) &&
    !COMMENT.test(cells[0] ?? '') &&
    cells.some((cell) => WORDS.test(cell)) &&
    (cells.length === 1 || cells.length !== listed[0]?.length);
  const total = listed.length + rows.filter(isText).length;
  if (total >= LEAST.rows && listed.length < total * LEAST.share) {
    throw notAList(`text with an address in only ${listed.length} of its first ${total} rows`);
  }
  return { delimiter, columns };
}

function hasTitledAddresses(header: HeaderRow): boolean {
  const names = titlesOf(header).map(wordIn);
  const filled = addressColumnsIn(header.rows.slice(header.row));
  return filled.some((at) => ADDRESS_COLUMNS.includes(names[at] ?? ''));
}

function chosenColumn(chosen: string, columns: ListColumn[]): number {
  const column =
    columns.find(({ number }) => String(number) === chosen) ??
    columns.find(({ title }) => title && wordIn(title) === wordIn(chosen));
  if (column) return column.number - 1;
  const known = columns.map(({ number, title }) => title ?? number).join(', ');
  throw new InputError(`it has no column "${chosen}"; its columns are ${known.slice(0, 300)}`);
}

function columnsOf(titles: string[], rows: string[][]): ListColumn[] {
  const length = titles.length || Math.max(...rows.map((cells) => cells.length));
  const short = (text?: string): string | null => text?.trim().slice(0, MAX_TITLE_LENGTH) || null;
  return Array.from({ length: Math.min(length, MAX_COLUMNS) }, (_, at) => {
    const cells = rows.map((row) => row[at] ?? '');
    const address = cells.find(isAddress);
    return {
      number: at + 1,
      title: short(titles[at]),
      example: short(address ? addressIn(address) : cells.find((cell) => !isBlank(cell))),
      has_addresses: address !== undefined,
    };
  });
}

function notAList(kind: string): InputError {
  return new InputError(`it seems to be ${kind}, and not a list of addresses to suppress`);
}

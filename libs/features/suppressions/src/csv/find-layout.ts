import { InputError } from '@mailtrail/events';
import { parse } from 'csv-parse/sync';
import { targetFault } from '../target';
import { addressIn, wordIn } from './cells';
import { formatOf, type CsvFormat } from './formats';
import { LENIENT } from './read-rows';
import { ADDRESS_COLUMNS } from './vocabulary';

/** How much of a file is looked at. */
export const SAMPLE_BYTES = 65_536;
const SAMPLE_ROWS = 50;
const DELIMITERS = [',', ';', '\t', '|'];

export interface Header {
  row: number;
  names: string[];
  addressColumn: string;
  format: CsvFormat;
}

export interface CsvLayout {
  delimiter: string;
  /** A plain list has none. */
  header?: Header;
}

/** Works out from the start of a file what parts its cells, and which row names its columns. */
export function findLayout(sample: Buffer): CsvLayout {
  if (sample.length === 0) throw new InputError('it is empty');
  const readings = DELIMITERS.map((delimiter) => {
    const rows = parse(sample, {
      ...LENIENT,
      delimiter,
      to: SAMPLE_ROWS,
      skip_records_with_error: true,
    });
    return { delimiter, rows };
  });

  // A title can hold the word "email" too, but has fewer cells than the header.
  const titled = readings.flatMap(({ delimiter, rows }) =>
    rows.flatMap((cells, index) => {
      const header = asHeader(cells, index + 1);
      return header ? { delimiter, header } : [];
    }),
  );
  const table = best(titled, ({ header }) => header.names.filter(Boolean).length);
  if (table?.header.format.mistake) {
    throw new InputError(
      `its columns are those of ${table.header.format.mistake}; to suppress these addresses all the same, send them alone`,
    );
  }

  const list = best(readings, ({ rows }) => rows.flat().filter(isAddress).length);
  const layout = table ?? (list && { delimiter: list.delimiter });
  if (layout) return layout;
  throw new InputError(
    `its first ${SAMPLE_ROWS} rows have no address and no column named "email"; send CSV, or one address to a line`,
  );
}

function asHeader(cells: string[], row: number): Header | undefined {
  if (cells.some((cell) => cell.includes('@'))) return undefined;
  const names = cells.map(wordIn);
  const addressColumn = ADDRESS_COLUMNS.find((name) => names.includes(name));
  return addressColumn
    ? { row, names, addressColumn, format: formatOf(names, addressColumn) }
    : undefined;
}

function isAddress(cell: string): boolean {
  return targetFault(addressIn(cell)) === undefined;
}

/** The first with the highest score, if that is above zero. */
function best<T>(candidates: T[], scoreOf: (candidate: T) => number): T | undefined {
  const scores = candidates.map(scoreOf);
  return candidates[scores.indexOf(Math.max(1, ...scores))];
}

import { finished } from 'node:stream/promises';
import { InputError } from '@mailtrail/events';
import { peek, unpack, type Bytes } from '@mailtrail/io';
import { CsvError, parse, type Options } from 'csv-parse';

/** After decompression. */
const MAX_FILE_BYTES = 1024 ** 3;
const MAX_ROW_BYTES = 1024 ** 2;
/** How .xlsx and .xls files start. */
const WORKBOOK = /^(?:504b0304|d0cf11e0)/;

/** Files that people have edited have ragged rows, stray quotes and mixed line endings. */
export const LENIENT: Options = {
  bom: true,
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
};

export interface CsvRow {
  /** As a spreadsheet counts: from 1, with empty rows. */
  number: number;
  cells: string[];
}

/** A file as UTF-8, from gzip or UTF-16 too. */
export async function* textOf(file: Bytes): Bytes {
  const { head, whole } = await peek(file, 4);
  if (WORKBOOK.test(head.toString('hex', 0, 4))) {
    throw new InputError('this is a workbook or a zip archive; unpack it, or save it as CSV');
  }
  yield* unpack(whole, MAX_FILE_BYTES);
}

/** The rows of UTF-8 text, in batches. All the rows before a fault are given before it is thrown. */
export async function* readRows(input: Bytes, delimiter: string): AsyncGenerator<CsvRow[]> {
  const rows: CsvRow[] = [];
  let number = 0;
  const parser = parse({
    ...LENIENT,
    delimiter,
    max_record_size: MAX_ROW_BYTES,
    // Taken here and not from the stream, which drops what it holds when it fails.
    on_record: (cells) => void rows.push({ number: ++number, cells }),
  }).resume();
  const fault = finished(parser).catch((error: unknown) => error);

  for await (const chunk of input) {
    if (await new Promise((done) => parser.write(chunk, done))) break;
    yield rows.splice(0);
  }
  parser.end();
  const error = await fault;
  yield rows;

  if (error === undefined) return;
  const isLong = error instanceof CsvError && error.code === 'CSV_MAX_RECORD_SIZE';
  const cause = isLong ? 'is over 1 MB long, or has' : 'has';
  throw new InputError(`row ${number + 1} ${cause} a quote that is never closed`);
}

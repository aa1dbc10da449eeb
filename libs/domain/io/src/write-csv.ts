import { stringify, type Options } from 'csv-stringify/sync';

const SPREADSHEET_SAFE: Options = {
  record_delimiter: 'windows',
  // An apostrophe goes before = + - @, and before an apostrophe so that a reader can tell.
  escape_formulas: true,
  cast: { string: (text) => text.replace(/^'/, "''"), boolean: String },
  // In much of the world a spreadsheet would start a new cell at these.
  quoted_match: /[;\t\r\n]/,
};

/**
 * Rows as CSV, in which no cell is a formula to a spreadsheet. Nothing is given until the first
 * batch has come, so a caller can still answer with an error if that fails.
 */
export async function* writeCsv<Row>(
  columns: readonly (keyof Row & string)[],
  batches: AsyncIterable<Row[]> | Iterable<Row[]>,
): AsyncGenerator<Buffer> {
  let header = stringify([columns], SPREADSHEET_SAFE);
  for await (const batch of batches) {
    // As arrays, since the library would read a dot in a column's name as a path.
    const cells = batch.map((row) => columns.map((column) => row[column]));
    yield Buffer.from(header + stringify(cells, SPREADSHEET_SAFE));
    header = '';
  }
  if (header) yield Buffer.from(header);
}

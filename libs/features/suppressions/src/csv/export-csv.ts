import { stringify } from 'csv-stringify/sync';
import type { Suppression } from '../suppression';

const COLUMNS: (keyof Suppression)[] = [
  'email',
  'reason',
  'applies_to',
  'expires_at',
  'created_at',
  'origin',
  'source_email_id',
  'source_recipient_id',
  'id',
];

/** The list as CSV, in which no cell is a formula to a spreadsheet. */
export async function* exportCsv(batches: AsyncIterable<Suppression[]>): AsyncGenerator<Buffer> {
  let header = true;
  for await (const batch of batches) {
    const text = stringify(batch, {
      header,
      columns: COLUMNS,
      record_delimiter: 'windows',
      // An apostrophe goes before = + - @, and before an apostrophe so that import can tell.
      escape_formulas: true,
      cast: { string: (text) => text.replace(/^'/, "''") },
      // In much of the world a spreadsheet would start a new cell at these.
      quoted_match: /[;\t\r\n]/,
    });
    yield Buffer.from(text);
    header = false;
  }
}

import { writeCsv } from '@mailtrail/io';
import { subaccountOf, type Suppression } from '../suppression';

type Row = Suppression & { subaccount_id: string | null };

const COLUMNS: (keyof Row)[] = [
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

/** Only a file that `hasScopes` gets a column for them, so that any other is as it has always been. */
export function exportCsv(
  batches: AsyncIterable<Suppression[]>,
  { hasScopes = false } = {},
): AsyncGenerator<Buffer> {
  return writeCsv(hasScopes ? [...COLUMNS, 'subaccount_id'] : COLUMNS, rowsOf(batches));
}

async function* rowsOf(batches: AsyncIterable<Suppression[]>): AsyncGenerator<Row[]> {
  for await (const records of batches) {
    yield records.map((record) => ({ ...record, subaccount_id: subaccountOf(record) ?? null }));
  }
}

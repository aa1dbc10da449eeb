import { writeCsv } from '@mailtrail/io';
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

export function exportCsv(batches: AsyncIterable<Suppression[]>): AsyncGenerator<Buffer> {
  return writeCsv(COLUMNS, batches);
}

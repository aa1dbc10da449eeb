import type { Chunk } from '../format';
import { NotUnderstood, type JsonRecord } from '../json/parse-record';
import { bracketedIn } from '../records/header-values';
import { recordFormat } from '../records/record-format';
import { actionOfFeedback } from '../records/server-record';
import { prepareDates, type Undated } from './date-records';
import { readRow, type AccountingRow } from './read-row';
import { reportOf, stepOf } from './translate';

const TYPES = /^(?:[dbtrf]|tq|rb|rs)$/i;
const NO_ROW = new NotUnderstood(
  'a CSV row does not fit its header, or has none; on Kafka, give the columns',
);

/** It reads rows as JSON objects, which is what `CsvRows` makes of a file. */
export const powermta = recordFormat<Undated>({
  name: 'powermta',
  recognises: (record) => {
    const named = (pattern: RegExp): unknown =>
      Object.entries(record).find(([name]) => pattern.test(name))?.[1];
    const type = named(/^type$/i);
    const isTyped = typeof type === 'string' && TYPES.test(type);
    return isTyped && named(/^(?:rcpt|timeLogged|timeQueued|header_.*)$/i) !== undefined;
  },
  explain: (line) => (line.startsWith('{') ? undefined : NO_ROW),
  parse,
  prepare: prepareDates,
});

function parse(json: JsonRecord, chunk: Chunk): Undated | 'ignored' | NotUnderstood {
  const row = readRow(json, chunk);
  if (row instanceof NotUnderstood) return row;
  const record = translate(row);
  if (record === 'ignored' || record instanceof NotUnderstood) return record;
  return { record, loggedAt: row.loggedAt, queuedAt: row.queuedAt, reference: chunk.reference };
}

function translate(row: AccountingRow): Undated['record'] | 'ignored' | NotUnderstood {
  const word = (column: string): string | undefined => row.cells.get(column)?.toLowerCase();
  const type = word('type') ?? '';
  if (!TYPES.test(type)) return new NotUnderstood('type: not one that PowerMTA writes');
  // These tell of a whole queue, and of a remote server's notice of delay or success.
  if (type === 'tq' || type === 'rs') return 'ignored';
  if (type === 'rb') {
    return /^fail/.test(word('dsnaction') ?? 'failed') ? reportOf(row, 'failed') : 'ignored';
  }
  if (type === 'f') {
    const action = actionOfFeedback(word('feedbacktype'));
    return action ? reportOf(row, action) : 'ignored';
  }

  const recipient = bracketedIn(row.cells.get('rcpt'));
  if (!recipient) return new NotUnderstood('rcpt: missing; add it to record-fields');
  if (type === 'r') return stepOf(row, 'received', recipient);
  if (type === 'd') return stepOf(row, 'delivered', recipient);
  if (type === 't') return stepOf(row, 'deferred', recipient);
  const hasExpired =
    word('bouncecat') === 'message-expired' || word('dsnstatus')?.startsWith('4.4.7');
  return stepOf(row, hasExpired ? 'expired' : 'bounced', recipient);
}

import { subaccountIdSchema, type SuppressionReason } from '@mailtrail/events';
import { entryFault, type Entry } from '../entry';
import type { ListedEntry, RefusedEntry } from '../listed-row';
import { APPLIES_TO } from '../suppression';
import { addressIn, isBlank, textIn, timeInCell, wordIn } from './cells';
import type { CsvLayout } from './find-layout';
import { groundsIn, noteIn, type Cell, type CsvFormat } from './formats';
import type { CsvRow } from './read-rows';
import { listedReasonOf } from './reason-of';
import { MEANINGS, THIRD_PARTY_COLUMN } from './vocabulary';

/** A row with none of these is empty, or only draws a line. */
const CONTENT = /[\p{L}\d@]/u;

/** What the user has said of a file. */
export interface Choices {
  /** For rows that name none. */
  reason?: SuppressionReason;
  /** The number or the title of the column of addresses. */
  column?: string;
}

export interface ReadOptions extends Choices {
  now: number;
  /** A bounce whose reply cannot be classified is refused too. */
  needsHardReply?: boolean;
}

/** What one row asks for. Titles, headers and empty rows ask for nothing. */
export function readEntries(
  { number, cells }: CsvRow,
  { header, addressAt }: CsvLayout,
  options: ReadOptions,
): (ListedEntry | RefusedEntry)[] {
  if (!cells.some((cell) => CONTENT.test(cell))) return [];
  const addresses = cells.filter((cell) => cell.includes('@'));
  if (header && number <= header.row) {
    return addresses.map((email) => ({ email, fault: 'it stands above the header' }));
  }
  // Files joined end to end repeat their header.
  if (addresses.length === 0 && cells.map(wordIn).join() === header?.names.join()) return [];

  const emails =
    addressAt === undefined ? addressesIn(cells, header?.names) : [addressIn(cells[addressAt])];
  if (!Array.isArray(emails)) return [emails];
  if (!header) return emails.map((email) => readListRow(email, cells, options));

  const cell: Cell = (column) => cells[header.names.indexOf(column)] ?? '';
  const beyond = addressAt === undefined ? [] : cells.slice(header.names.length);
  return [
    ...emails.map((email) => readTableRow(email, cell, header.format, options)),
    ...beyond
      .filter((cell) => cell.includes('@'))
      .map((email) => ({ email, fault: 'it stands beyond the last column' })),
  ];
}

/** With no column of addresses, a row is some addresses, or one address among other cells. */
function addressesIn(row: string[], names: string[] = []): string[] | RefusedEntry {
  const cells = row.filter((cell) => !isBlank(cell));
  const emails = cells.filter((cell) => cell.includes('@')).map(addressIn);
  if (emails.length > 1 && emails.length < cells.length) {
    const fault = 'the row has several addresses; choose the column to read';
    return { email: emails.join(' '), fault };
  }
  const other = names.find((name, at) => row[at]?.includes('@') && THIRD_PARTY_COLUMN.test(name));
  if (other && names.length > 1) {
    const fault = `the address under "${other.slice(0, 40)}" may be somebody else's; choose the column to read`;
    return { email: emails.join(' '), fault };
  }
  return emails.length > 0 ? emails : [addressIn(cells[0])];
}

function readListRow(email: string, cells: string[], options: ReadOptions): Entry | RefusedEntry {
  const grounds = cells.filter((cell) => MEANINGS.has(wordIn(cell)));
  const reason = listedReasonOf({ grounds }, options.reason);
  return typeof reason === 'string' ? checked({ email, reason }, options) : { email, ...reason };
}

export function readTableRow(
  email: string,
  cell: Cell,
  format: CsvFormat,
  options: ReadOptions,
): ListedEntry | RefusedEntry {
  const { reply, reason: implied } = format;
  const note = noteIn(cell, format);
  const reason = listedReasonOf(
    {
      grounds: groundsIn(cell, format),
      note,
      reply: reply && (cell(reply) || cell('status')),
      context: { recipient: email, status: cell('status') || undefined },
      needsHardReply: options.needsHardReply,
      implied,
    },
    options.reason,
  );
  if (typeof reason !== 'string') return { email, ...reason };

  const scope = wordIn(cell('appliesto')) || (reason === 'manual' ? sparkPostScope(cell) : '');
  const applies_to = APPLIES_TO.find((value) => wordIn(value) === scope);
  if (scope && !applies_to)
    return { email, fault: 'applies_to: expected all or non_transactional' };

  const expiry = cell('expiresat');
  const expires_at = isBlank(expiry) ? null : timeInCell(expiry);
  if (expires_at === undefined) {
    return { email, fault: 'expires_at: expected a time such as 2030-06-10T14:30:00Z' };
  }

  const subaccount_id = (format.hasScopes && textIn(cell('subaccountid'))) || undefined;
  const issue = subaccount_id && subaccountIdSchema.safeParse(subaccount_id).error?.issues[0];
  if (issue) return { email, fault: `subaccount_id: ${issue.message}` };
  return checked({ email, reason, applies_to, expires_at, subaccount_id, note }, options);
}

/** SparkPost says in `type`, or in its older files with two flags, which mail a row stops. */
function sparkPostScope(cell: Cell): string {
  const [type, marketing, other] = ['type', 'nontransactional', 'transactional']
    .map(cell)
    .map(wordIn);
  const isNarrow = type === 'nontransactional' || (marketing === 'true' && other !== 'true');
  return isNarrow ? 'nontransactional' : '';
}

function checked(entry: ListedEntry, { now }: ReadOptions): ListedEntry | RefusedEntry {
  const { email } = entry;
  if ((email + (entry.subaccount_id ?? '')).includes('\ufffd'))
    return { email, fault: 'not UTF-8; save the file as UTF-8' };
  if (email === '') return { email, fault: 'it has no address' };
  const fault = entryFault(entry, now);
  if (!fault) return entry;
  // The other fields are named as their columns are. The column of addresses can have any title.
  const column = fault.param === 'email' ? '' : `${fault.param}: `;
  return { email, fault: column + fault.message };
}

import type { SuppressionReason } from '@mailtrail/events';
import { isBlank, wordIn } from './cells';
import { MEANINGS, NOTE_COLUMNS, PROSE_COLUMNS, REASON_COLUMNS } from './vocabulary';

/** Gives a row's cell by the name of its column; empty if there is no such column. */
export type Cell = (column: string) => string;

/** A kind of file, and where it says why an address is listed. Names are as `wordIn` gives them. */
export interface CsvFormat {
  name: string;
  /** The columns that give it away. It may have others. */
  columns: string[];
  /** The reason for the whole file. */
  reason?: SuppressionReason;
  /** The cells that may name a row's reason, if not those of the usual columns. */
  grounds?: (cell: Cell) => string[];
  /** The column that has the remote server's reply to a bounce. */
  reply?: string;
  /** A list of blocks, whose addresses can be mailed, looks just the same. */
  hasBlocks?: true;
  /** Set if any list of people may have those columns too: the only others that it may have. */
  mayHave?: string[];
  /** A column, and what only this kind of file has in it. With that it may have any others. */
  mark?: [string, RegExp];
  /** People write it, so its `reason` may be in words of their own. */
  isHandWritten?: true;
  /** Set if it lists people who want mail: what it is. */
  mistake?: string;
}

const from =
  (...columns: string[]) =>
  (cell: Cell): string[] =>
    columns.map(cell);

/** Postmark files an unsubscribe as a manual suppression that came from the recipient. */
function postmarkGrounds(cell: Cell): string[] {
  const reason = cell('suppressionreason');
  return [
    wordIn(reason + cell('origin')) === 'manualsuppressionrecipient' ? 'unsubscribe' : reason,
  ];
}

/** The first that fits is the one. */
const FORMATS: CsvFormat[] = [
  {
    name: 'mailtrail',
    columns: ['email', 'reason', 'appliesto'],
    grounds: from('reason'),
    isHandWritten: true,
  },
  {
    name: 'postmark',
    columns: ['emailaddress', 'suppressionreason', 'origin'],
    grounds: postmarkGrounds,
  },
  {
    name: 'amazon_ses',
    columns: ['emailaddress', 'reason', 'lastupdatetime'],
    grounds: from('reason'),
  },

  { name: 'sparkpost', columns: ['recipient', 'type', 'source'], grounds: from('source') },
  { name: 'sparkpost', columns: ['recipient', 'nontransactional'], grounds: from('source') },
  { name: 'sparkpost', columns: ['recipient', 'type', 'description'] },

  // An audience's other columns are the user's own, and a "Status" there can mean anything.
  {
    name: 'mailchimp_unsubscribed',
    columns: ['unsubtime'],
    reason: 'unsubscribe',
    grounds: from(),
  },
  { name: 'mailchimp_cleaned', columns: ['cleantime'], reason: 'hard_bounce', grounds: from() },
  { name: 'mailchimp', columns: ['memberrating'], mistake: "Mailchimp's list of subscribers" },

  {
    name: 'sendgrid_bounces',
    columns: ['email', 'created', 'reason', 'status'],
    reason: 'hard_bounce',
    reply: 'reason',
    hasBlocks: true,
    mayHave: [],
    mark: ['status', /^\s*[45](?:\d\d|\.\d+\.\d+)/],
  },
  {
    name: 'sendgrid_invalid',
    columns: ['email', 'created', 'reason'],
    reason: 'hard_bounce',
    mayHave: [],
  },
  {
    name: 'sendgrid_spam_reports',
    columns: ['email', 'created', 'ip'],
    reason: 'complaint',
    mayHave: [],
  },
  {
    name: 'sendgrid_unsubscribes',
    columns: ['email', 'created'],
    reason: 'unsubscribe',
    mayHave: [],
  },
  {
    name: 'sendgrid_unsubscribes',
    columns: ['email', 'groupid', 'groupname', 'createdat'],
    reason: 'unsubscribe',
  },

  { name: 'mailgun', columns: ['address', 'domain'], mistake: "Mailgun's allowlist" },
  {
    name: 'mailgun_bounces',
    columns: ['address', 'code', 'error'],
    reason: 'hard_bounce',
    reply: 'error',
  },
  {
    name: 'mailgun_unsubscribes',
    columns: ['address', 'tags'],
    reason: 'unsubscribe',
    mayHave: ['createdat', 'id'],
    mark: ['tags', /^\W*\*\W*$/],
  },
  {
    name: 'mailgun_complaints',
    columns: ['address', 'createdat'],
    reason: 'complaint',
    mayHave: ['count', 'messagehash'],
  },

  { name: 'powermta', columns: ['timelogged', 'rcpt'], mistake: "PowerMTA's log of mail" },
];

/** Any other. */
export const TABLE: CsvFormat = { name: 'table', columns: [], isHandWritten: true };

/** A table none of whose titles is a usual one. Any of its cells may name the reason. */
export function looseTable(names: string[]): CsvFormat {
  const grounds = (cell: Cell): string[] => [
    ...groundsIn(cell, TABLE),
    ...names.map(cell).filter((text) => MEANINGS.has(wordIn(text))),
  ];
  return { ...TABLE, grounds };
}

/** By the cells of a file's first row, under the names of their columns. */
export function formatOf(row: Map<string, string>, addressColumn: string): CsvFormat {
  // Beside the column of addresses, "address" is a street, and "email" is somebody else's.
  const has = (name: string): boolean =>
    name === 'address' || name === 'email' ? addressColumn === name : row.has(name);
  const fits = ({ columns, mayHave, mark }: CsvFormat): boolean => {
    if (!columns.every(has)) return false;
    if (!mayHave || mark?.[1].test(row.get(mark[0]) ?? '')) return true;
    const expected = ['', ...columns, ...mayHave, ...NOTE_COLUMNS];
    return [...row.keys()].every((name) => expected.includes(name));
  };
  return FORMATS.find(fits) ?? TABLE;
}

/** A format's own `reason` column holds prose, yet someone's table with the same names may not. */
export function groundsIn(cell: Cell, { columns, grounds }: CsvFormat): string[] {
  if (grounds) return grounds(cell);
  const isKnown = (name: string): boolean => MEANINGS.has(wordIn(cell(name)));
  // "Bounced" beside a type such as "block" is no hard bounce.
  const isOtherBounce = !isBlank(cell('bouncetype')) && !isKnown('bouncetype');
  return REASON_COLUMNS.filter((name) => !columns.includes(name) || isKnown(name))
    .map(cell)
    .filter((text) => !isOtherBounce || MEANINGS.get(wordIn(text)) !== 'hard_bounce');
}

/** What a row says under "Reason", if that is no known word. */
export function noteIn(cell: Cell, { isHandWritten }: CsvFormat): string | undefined {
  if (!isHandWritten) return undefined;
  const text = PROSE_COLUMNS.map(cell).find((each) => !isBlank(each));
  return text && !MEANINGS.has(wordIn(text)) ? text : undefined;
}

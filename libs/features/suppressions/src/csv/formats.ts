import type { SuppressionReason } from '@mailtrail/events';
import { isBlank, wordIn } from './cells';
import { meaningOfNote, SMTP_REPLY } from './read-note';
import { MEANINGS, PERSON_COLUMN, PROSE_COLUMNS, REASON_COLUMNS } from './vocabulary';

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
  /** Its subaccounts are ours. Those in a provider's file are the provider's, and are not read. */
  hasScopes?: true;
  /** A list of blocks, whose addresses can be mailed, looks just the same. */
  hasBlocks?: true;
  /** Set if somebody's own list of people may have those columns too. Patterns are by column. */
  lookalike?: {
    /** What only the provider writes. */
    marks?: Record<string, RegExp>;
    /** What the provider writes in some row at least. */
    values?: Record<string, RegExp>;
  };
  /** As JSON, a list of contacts or of events differs from it only by having more fields. */
  isBare?: true;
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

const STATUS_CODE = /^\s*[45](?:\d\d|\.\d+\.\d+)/;
const IP_ADDRESS = /\d\.\d+\.\d|:[\da-f]*:/i;
const ADDRESS_FAULT = /domain|address|syntax|format|valid|unknown|exist|recipient|user|\bmx\b|dns/i;

/** The first that fits is the one. */
const FORMATS: CsvFormat[] = [
  {
    name: 'mailtrail',
    columns: ['email', 'reason', 'appliesto'],
    grounds: from('reason'),
    hasScopes: true,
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
    lookalike: {
      marks: { status: STATUS_CODE, reason: SMTP_REPLY },
      values: { status: STATUS_CODE },
    },
  },
  {
    name: 'sendgrid_invalid',
    columns: ['email', 'created', 'reason'],
    reason: 'hard_bounce',
    lookalike: { values: { reason: ADDRESS_FAULT } },
    isBare: true,
  },
  {
    name: 'sendgrid_spam_reports',
    columns: ['email', 'created', 'ip'],
    reason: 'complaint',
    lookalike: { values: { ip: IP_ADDRESS } },
    isBare: true,
  },
  {
    name: 'sendgrid_unsubscribes',
    columns: ['email', 'created'],
    reason: 'unsubscribe',
    lookalike: {},
    isBare: true,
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
    lookalike: { marks: { tags: /^\W*\*\W*$/ } },
  },
  {
    name: 'mailgun_complaints',
    columns: ['address', 'createdat'],
    reason: 'complaint',
    lookalike: {},
  },

  { name: 'powermta', columns: ['timelogged', 'rcpt'], mistake: "PowerMTA's log of mail" },
];

/** Any other. */
export const TABLE: CsvFormat = { name: 'table', columns: [], isHandWritten: true };

/** A table whose addresses have no usual title. Its "Status" or "Type" can mean anything. */
export function looseTable(names: string[]): CsvFormat {
  const others = names.filter(
    (name) => !REASON_COLUMNS.includes(name) && !PERSON_COLUMN.test(name),
  );
  const grounds = (cell: Cell): string[] => {
    const texts = [...groundsIn(cell, TABLE), ...others.map(cell)];
    const known = texts.filter((text) => MEANINGS.has(wordIn(text)));
    return isOtherBounce(cell) ? [...known, cell('bouncetype')] : known;
  };
  return { ...TABLE, grounds };
}

export function formatOf(names: string[], addressColumn: string): CsvFormat {
  // Beside the column of addresses, "address" is a street, and "email" is somebody else's.
  const has = (name: string): boolean =>
    name === 'address' || name === 'email' ? addressColumn === name : names.includes(name);
  return FORMATS.find(({ columns }) => columns.every(has)) ?? TABLE;
}

/** "Bounced" beside a type such as "block" is no hard bounce. */
function isOtherBounce(cell: Cell): boolean {
  const type = cell('bouncetype');
  return !isBlank(type) && !MEANINGS.has(wordIn(type)) && meaningOfNote(type) === 'none';
}

/** A format's own `reason` column holds prose, yet someone's table with the same names may not. */
export function groundsIn(cell: Cell, { columns, grounds }: CsvFormat): string[] {
  if (grounds) return grounds(cell);
  const isKnown = (name: string): boolean => MEANINGS.has(wordIn(cell(name)));
  return REASON_COLUMNS.filter((name) => !columns.includes(name) || isKnown(name))
    .map(cell)
    .filter((text) => MEANINGS.get(wordIn(text)) !== 'hard_bounce' || !isOtherBounce(cell));
}

/** What a row says under "Reason", if that is no known word. */
export function noteIn(cell: Cell, { isHandWritten }: CsvFormat): string | undefined {
  if (!isHandWritten) return undefined;
  const text = PROSE_COLUMNS.map(cell).find((each) => !isBlank(each));
  return text && !MEANINGS.has(wordIn(text)) ? text : undefined;
}

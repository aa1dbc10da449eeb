import { StringDecoder } from 'node:string_decoder';
import { InputError } from '@mailtrail/events';
import { peek, type Bytes } from '@mailtrail/io';
import { NotUnderstood, parseRecord, readRecords } from '@mailtrail/sources';
import { addressIn, wordIn } from '../csv/cells';
import { formatOf, TABLE } from '../csv/formats';
import { isOwnList } from '../csv/own-list';
import { readTableRow, type ReadOptions } from '../csv/read-entries';
import { ADDRESS_COLUMNS } from '../csv/vocabulary';
import type { List, ListedRow } from '../listed-row';
import { suppressionSchema } from '../suppression';

const JSON_START = /^\ufeff?\s*(?:\{\s*["}]|\[\s*[[{\]])/;

/** Far more than one page of SES's API, which has 1,000 addresses at most. */
const JOINED_BYTES = 1024 * 1024;
const SES_OPENING = /\{\s*"SuppressedDestinationSummaries"\s*:/g;
const SES_CLOSING = /^(?:"NextToken"[^{]*|\})$/;

export function looksLikeJson(head: Buffer): boolean {
  return JSON_START.test(head.toString());
}

/** The records of a provider's API. Their fields are the columns of its exports. */
export function readJsonList(text: Bytes, options: ReadOptions): List {
  if (options.column) throw new InputError('it is JSON, which has no column to choose');
  return { columns: [], column: null, batches: batchesOf(text, options) };
}

async function* batchesOf(text: Bytes, options: ReadOptions): AsyncGenerator<ListedRow[]> {
  let number = 0;
  for await (const lines of readRecords(withoutSesOpening(markingBadBytes(text)))) {
    yield lines
      .filter((line) => !SES_CLOSING.test(line))
      .map((line) => readRecord(line, ++number, options));
  }
}

function readRecord(line: string, number: number, options: ReadOptions): ListedRow {
  const record = parseRecord(line);
  if (record instanceof NotUnderstood)
    return { number, results: [{ email: line, fault: record.cause }] };

  const cells = new Map(
    Object.entries(record).map(([name, value]) => [wordIn(name), cellOf(value)]),
  );
  const addressColumn = ADDRESS_COLUMNS.find((name) => cells.has(name)) ?? '';
  const names = [...cells.keys()];
  const format = formatOf(names, addressColumn);
  const isLookalike = format.isBare
    ? names.length > format.columns.length
    : !format.hasBlocks && isOwnList(format, names, []);
  // JSON is not written by hand, so an unknown kind is more likely a list of events or of contacts.
  if (format === TABLE || format.mistake || isLookalike) {
    const fault = "its fields are not those of a provider's suppression list";
    if (number === 1)
      throw new InputError(`${fault}: ${Object.keys(record).join(', ').slice(0, 200)}`);
    return { number, results: [{ email: cells.get(addressColumn) ?? line, fault }] };
  }
  // A record of our own API has its subaccount in its scope.
  const scope = suppressionSchema.shape.scope.safeParse(record.scope).data;
  if (scope?.type === 'subaccount') cells.set('subaccountid', scope.id);
  const email = addressIn(cells.get(addressColumn));
  const result = readTableRow(email, (column) => cells.get(column) ?? '', format, {
    ...options,
    needsHardReply: format.hasBlocks,
  });
  return { number, format: format.name, results: [result] };
}

function cellOf(value: unknown): string {
  return typeof value === 'string' ? value : value === null ? '' : JSON.stringify(value);
}

/** An address in a legacy code page is then refused, as in a table, and not guessed. */
async function* markingBadBytes(text: Bytes): Bytes {
  const decoder = new StringDecoder();
  for await (const bytes of text) yield Buffer.from(decoder.write(bytes));
  yield Buffer.from(decoder.end());
}

/** AWS's command line joins all pages into one of any size. Without its opening it is read as an array. */
async function* withoutSesOpening(text: Bytes): Bytes {
  const { head, whole } = await peek(text, JOINED_BYTES);
  const start = head.toString('latin1', 0, JOINED_BYTES);
  const [first, second] = start.matchAll(SES_OPENING);
  const isJoined = head.length >= JOINED_BYTES && first?.index === start.indexOf('{') && !second;
  let skipped = isJoined ? first.index + first[0].length : 0;
  for await (const bytes of whole) {
    yield bytes.subarray(skipped);
    skipped = 0;
  }
}

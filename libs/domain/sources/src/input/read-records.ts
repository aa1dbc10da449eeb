import { InputError } from '@mailtrail/events';
import { isHole, peek, readLines, splitLines, type Bytes } from '@mailtrail/io';
import { cutRecords } from '../json/cut-records';
import { MAX_JSON_DEPTH, MAX_JSON_LENGTH, TOO_DEEP, TOO_LONG } from '../json/limits';
import { scanValue } from '../json/scan-value';

const SNIFF_BYTES = 4096;
/** Any line will do, since a file may begin in the middle of a record. */
const JSON_START = /(?:^(?:\xef\xbb\xbf|\0*)|\n)[ \t]*(?:\{\s*["}]|\[\s*[[{]|\[\s*\]\s*$)/;

/** How far the end of an overlong record is looked for, to save the records after it. */
const MAX_UNENDED_BYTES = 16 * 1024 * 1024;
/** Above that, so that a record or line with no end is refused as what it is. */
const MAX_BLANK_BYTES = 20 * 1024 * 1024;

/**
 * Cuts unpacked text into batches of records, in bounded memory: the lines of a log, or one line for
 * each JSON record, whether they come laid out, in an array, as JSON lines or one after another.
 */
export async function* readRecords(text: Bytes): AsyncGenerator<string[]> {
  const { head, whole } = await peek(text, SNIFF_BYTES);

  let sinceRecord = 0;
  async function* watched(): AsyncGenerator<Buffer> {
    for await (const bytes of whole) {
      if (!isHole(bytes)) sinceRecord += bytes.length;
      if (sinceRecord > MAX_BLANK_BYTES) throw new InputError('nothing but blank space in 20 MB');
      yield bytes;
    }
  }
  for await (const records of (looksLikeJson(head) ? readJson : readLines)(watched())) {
    if (records.length > 0) sinceRecord = 0;
    yield records;
  }
}

/** The same for text that is all there, such as the value of a Kafka record. */
export function splitRecords(bytes: Buffer): string[] {
  return looksLikeJson(bytes)
    ? cutRecords(bytes.toString('latin1'), true).records
    : splitLines(bytes);
}

function looksLikeJson(head: Buffer): boolean {
  return JSON_START.test(head.toString('latin1', 0, SNIFF_BYTES));
}

async function* readJson(text: Bytes): AsyncGenerator<string[]> {
  let pending = '';
  let scanned = 0;
  try {
    for await (const bytes of text) {
      pending += bytes.toString('latin1');
      // An unfinished record is scanned again from its start, so only once it has doubled.
      if (pending.length < Math.min(2 * scanned, MAX_UNENDED_BYTES)) continue;
      const { records, rest } = cutRecords(pending, false);
      yield records;
      [pending, scanned] = [rest, rest.length];
      if (scanned >= MAX_UNENDED_BYTES) break;
    }
  } catch (error) {
    if (error instanceof InputError) yield cutRecords(pending, false).records;
    throw error;
  }
  if (scanned >= MAX_UNENDED_BYTES) throw unended(pending.slice(0, MAX_JSON_LENGTH));
  yield cutRecords(pending, true).records;
}

function unended(record: string): InputError {
  const cause = scanValue(record, 0).depth > MAX_JSON_DEPTH ? TOO_DEEP : TOO_LONG;
  return new InputError(`${cause}, and does not end within 16 MB`);
}

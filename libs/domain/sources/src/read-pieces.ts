import { looksLikeMail, SNIFF_BYTES } from '@mailtrail/bounces';
import {
  FORMAT_NAMES,
  InputError,
  LOG_FORMAT_NAMES,
  storableText,
  type FormatName,
  type LogFormatName,
} from '@mailtrail/events';
import { binaryKindOf, peek, unpack, type Bytes } from '@mailtrail/io';
import type { Chunk } from './format';
import { detectFormat } from './formats';
import { readRecords } from './input/read-records';
import { streamRecords } from './input/to-records';
import { NotUnderstood, parseRecord } from './json/parse-record';
import { mailsOf } from './mail/mail-piece';
import type { Piece } from './piece';
import { Calendar } from './syslog/calendar';

/** The size of the first piece in characters, and so how much may come before a recognisable line. */
const PIECE_LENGTH = 1024 * 1024;

export class UnrecognisedInputError extends InputError {
  constructor(lines: string[], expected: FormatName | undefined, head?: Buffer) {
    const kind = head && binaryKindOf(head);
    super(`nothing recognisable${kind ? `; it is ${kind}` : causeOf(lines, expected)}`);
  }
}

function causeOf(lines: string[], expected: FormatName | undefined): string {
  const specific = LOG_FORMAT_NAMES.filter((name) => name !== 'maillog');
  const other = detectFormat(lines, specific);
  if (expected && other) return ` as ${expected}; it looks like ${other}`;

  const [start = ''] = lines;
  const quoted = `it starts with ${JSON.stringify(storableText(start, 60))}`;
  const record = /^(?:\{|\[\s*\[)/.test(start) && parseRecord(start);
  if (record instanceof NotUnderstood) return `: ${record.cause}; ${quoted}`;
  const unmarked = record ? ': its JSON lacks the fields that mark such events' : '';
  return ` as ${expected ?? FORMAT_NAMES.join(', ')}${unmarked}; ${quoted}`;
}

export interface PieceOptions extends Omit<Chunk, 'lines'> {
  /** Detected if absent. */
  format?: FormatName;
  maxBytes?: number;
  /** Of the pieces after the first. Small ones are read faster, and large ones are sent faster. */
  pieceLength?: number;
  /** To carry the year on from the file before this one. */
  calendar?: Calendar;
}

/** Cuts a file or a request body into pieces, each with all that it takes to read it. */
export async function* readPieces(input: Bytes, options: PieceOptions): AsyncGenerator<Piece> {
  const {
    format: given,
    maxBytes,
    pieceLength = PIECE_LENGTH,
    calendar = new Calendar(options.year),
    ...context
  } = options;
  const { head, whole } = await peek(unpack(input, maxBytes), SNIFF_BYTES);

  if ((given ?? 'mail') === 'mail' && looksLikeMail(head)) {
    const { reference } = context;
    for await (const mail of mailsOf(head, whole)) yield { format: 'mail', mail, reference };
    return;
  }

  let format: LogFormatName | undefined;
  for await (const { lines, hasMore } of gather(streamRecords(readRecords(whole)), pieceLength)) {
    format ??= given === 'mail' ? undefined : detectFormat(lines, given && [given]);
    if (!format) throw new UnrecognisedInputError(lines, given, head);
    const runs = calendar.split(lines);
    for (const dated of runs) {
      const isCut = hasMore || dated !== runs.at(-1);
      yield { ...context, ...dated, format, ...(isCut && { hasMore: true }) };
    }
  }
}

/** Reads no more of the input than it takes to tell. */
export async function isMail(input: Bytes): Promise<boolean> {
  const { whole } = await peek(unpack(input), SNIFF_BYTES);
  for await (const head of whole) return looksLikeMail(head);
  return false;
}

/** What was read before a failure is still handed on. */
async function* gather(
  batches: AsyncIterable<string[]>,
  laterLength: number,
): AsyncGenerator<{ lines: string[]; hasMore: boolean }> {
  let wanted = PIECE_LENGTH;
  let lines: string[] = [];
  let length = 0;
  try {
    for await (const batch of batches) {
      for (const line of batch) {
        lines.push(line);
        length += line.length;
      }
      if (length < wanted || lines.length < 2) continue;
      // One line stays behind, so that there surely is more.
      yield { lines: lines.slice(0, -1), hasMore: true };
      [lines, length, wanted] = [lines.slice(-1), 0, laterLength];
    }
  } catch (error) {
    if (error instanceof InputError && lines.length > 0) yield { lines, hasMore: false };
    throw error;
  }
  if (lines.length > 0) yield { lines, hasMore: false };
}

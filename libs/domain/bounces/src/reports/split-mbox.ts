import { InputError } from '@mailtrail/events';
import { MAX_MAIL_BYTES } from './limits';

const LF = 0x0a;
/** A sender, then a date with a time in it. Not every writer escapes a body line's "From ". */
const SEPARATOR = /^From \S* .{0,60}\d\d:\d\d/;

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/**
 * Yields the mails of an mbox one at a time, without their `From ` lines. Each is cut to the
 * length that `readReport` reads, so memory is bounded whatever the file holds. A stream that does
 * not start with a `From ` line is one mail.
 */
export async function* splitMbox(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const mail = Buffer.allocUnsafe(MAX_MAIL_BYTES);
  let length = 0;
  let isMbox: boolean | undefined;

  for await (const lines of linesOf(chunks)) {
    for (const line of lines) {
      const start = line.toString('utf8', 0, 400);
      // Trimming also takes a byte-order mark.
      if (length === 0 && start.trim() === '') continue;
      if (isMbox === undefined && (isMbox = opensMbox(start))) continue;

      if (isMbox && SEPARATOR.test(start)) {
        if (length > 0) yield Buffer.from(mail.subarray(0, length));
        length = 0;
      } else {
        length += line.copy(mail, length, isMbox && /^>+From /.test(start) ? 1 : 0);
      }
    }
  }
  if (length > 0) yield Buffer.from(mail.subarray(0, length));
}

function opensMbox(firstLine: string): boolean {
  if (!firstLine.trimStart().startsWith('From ')) return false;
  if (!/\r\S/.test(firstLine)) return true;
  throw new InputError('its lines end in a carriage return alone; convert them to LF or CRLF');
}

/** The lines that end in each chunk, with their line ends. An endless line is cut short. */
async function* linesOf(chunks: Chunks): AsyncGenerator<Iterable<Buffer>> {
  const unfinished = Buffer.allocUnsafe(MAX_MAIL_BYTES);
  let length = 0;

  function* split(chunk: Buffer): Generator<Buffer> {
    let start = 0;
    for (let end; (end = chunk.indexOf(LF, start) + 1) > 0; start = end) {
      if (length === 0) yield chunk.subarray(start, end);
      else yield unfinished.subarray(0, length + chunk.copy(unfinished, length, start, end));
      length = 0;
    }
    length += chunk.copy(unfinished, length, start);
  }

  for await (const chunk of chunks) {
    yield split(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength));
  }
  yield [unfinished.subarray(0, length)];
}

import { InputError, layoutOf } from '@mailtrail/events';
import type { Bytes } from '@mailtrail/io';
import { hasOpenQuote, MAX_ROW_LINES } from '@mailtrail/sources';

const LF = 0x0a;
const MAX_UNBROKEN_BYTES = 16 * 1024 * 1024;

export interface Block {
  /** Whole lines, behind the file's CSV header if it has one. */
  text: Buffer;
  /** How many bytes of the input they stand for. */
  length: number;
}

/** Hands on lines as they come, and never one whose end has not. `head` is how the file starts. */
export async function* wholeLines(input: Bytes, head?: Buffer): AsyncGenerator<Block> {
  let header = head && headerIn(head);
  let rest: Buffer = Buffer.alloc(0);
  for await (const bytes of input) {
    rest = Buffer.concat([rest, bytes]);
    // A pipe may be handed from one writer to the next, each with a header of its own.
    header = headerIn(rest) ?? header;
    const lines = rest.subarray(0, rest.lastIndexOf(LF) + 1);
    const length = header ? endOfRows(lines) : lines.length;
    if (length > 0) {
      const text = rest.subarray(0, length);
      yield { text: header ? Buffer.concat([header, text]) : text, length };
      rest = rest.subarray(length);
    }
    if (rest.length > MAX_UNBROKEN_BYTES) {
      throw new InputError('no line break in 16 MB; this is not a log file');
    }
  }
}

function headerIn(start: Buffer): Buffer | undefined {
  const line = start.subarray(0, start.indexOf(LF) + 1);
  return layoutOf(line.toString().trim()) && line;
}

/** A quoted value can hold line breaks. One that stays open for too long is a damaged row. */
function endOfRows(text: Buffer): number {
  let [end, at, openLines] = [0, 0, 0];
  for (const line of text.toString('latin1').split('\n').slice(0, -1)) {
    at += line.length + 1;
    const isOpen = hasOpenQuote(line) !== openLines > 0;
    openLines = isOpen ? (openLines + 1) % MAX_ROW_LINES : 0;
    if (openLines === 0) end = at;
  }
  return end;
}

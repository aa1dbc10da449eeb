import { InputError } from '@mailtrail/events';
import { peek, type Bytes } from './peek';
import { MAX_LINE_LENGTH, splitLines } from './split-lines';

const LF = 0x0a;
const CR = 0x0d;
/** Input that runs on this long with no line break is no log, and is refused. */
const MAX_UNBROKEN_BYTES = 16 * 1024 * 1024;
/** Enough of an overlong line to still be overlong in characters. */
const KEPT_BYTES = 4 * (MAX_LINE_LENGTH + 1);

/** Cuts unpacked text into batches of lines, in bounded memory, whatever its line endings. */
export async function* readLines(text: Bytes): AsyncGenerator<string[]> {
  const { head, whole } = await peek(text, 4096);
  // Elsewhere a lone carriage return is part of what somebody wrote, and must not start a line.
  const breaksAtCr = head.includes(CR) && !head.includes(LF);

  let unbroken = 0;
  let rest: Buffer = Buffer.alloc(0);
  for await (const bytes of whole) {
    const chunk = breaksAtCr ? Buffer.from(bytes.map((byte) => (byte === CR ? LF : byte))) : bytes;
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      yield splitLines(Buffer.concat([rest, chunk.subarray(0, end)]));
      rest = chunk.subarray(end);
      unbroken = rest.length;
    } else if (rest.length > 0 || !isHole(chunk)) {
      if (rest.length < KEPT_BYTES) rest = Buffer.concat([rest, chunk]);
      unbroken += chunk.length;
    }
    if (unbroken > MAX_UNBROKEN_BYTES) {
      throw new InputError('no line break in 16 MB; this is not a log file');
    }
  }
  yield splitLines(rest);
}

/** Whether these are all zeros, of which `copytruncate` can leave gigabytes at the start of a log. */
export function isHole(bytes: Buffer): boolean {
  return !bytes[0] && bytes.subarray(1).equals(bytes.subarray(0, -1));
}

import { InputError } from '@mailtrail/events';
import { decompress, isCompressed } from './decompress';
import type { Bytes } from './peek';
import { toUtf8, utf16Of } from './to-utf8';

export class InputTooLargeError extends InputError {
  constructor(
    maxBytes: number,
    message = `it is larger than ${maxBytes / 1024 ** 2} MB; send it in parts`,
  ) {
    super(message);
  }
}

/** Logs pack ten to fifty times. A small file may do better, and can do no harm. */
const MAX_RATIO = 200;
const HARMLESS_BYTES = 32 * 1024 * 1024;
const BOMB = `it unpacks to over ${MAX_RATIO} times its size, as no log does; unpack it first`;

/** Whether a file that starts so has a content other than its bytes. */
export function isPacked(head: Buffer): boolean {
  return isCompressed(head) || utf16Of(head) !== undefined;
}

/** The content of a file, out of gzip, zstd and UTF-16. `maxBytes` limits the size that results. */
export async function* unpack(input: Bytes, maxBytes = Infinity): AsyncGenerator<Buffer> {
  let [packed, total] = [0, 0];
  async function* counted(): Bytes {
    for await (const bytes of input) {
      packed += bytes.length;
      yield bytes;
    }
  }

  for await (const bytes of toUtf8(decompress(counted()))) {
    total += bytes.length;
    if (total > maxBytes) throw new InputTooLargeError(maxBytes);
    if (total > Math.max(HARMLESS_BYTES, MAX_RATIO * packed))
      throw new InputTooLargeError(total, BOMB);
    yield bytes;
  }
}

import { InputError } from '@mailtrail/events';
import type { Bytes } from './peek';

/** The data ends too early, as that of a file still being written does. */
export class CutShortError extends InputError {
  constructor(format: string) {
    super(`the ${format} data is damaged or cut short`);
  }
}

/** Reads packed data in the lengths that its format names. */
export class ByteReader {
  private readonly source: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    input: Bytes,
    private readonly format: string,
  ) {
    this.source = input[Symbol.asyncIterator]();
  }

  async has(length: number): Promise<boolean> {
    while (this.held.length < length) {
      const next = await this.source.next();
      if (next.done) return false;
      this.held = Buffer.concat([this.held, next.value]);
    }
    return true;
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.has(length))) throw new CutShortError(this.format);
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }

  async skip(length: number): Promise<void> {
    for (let left = length; left > 0; left -= 65_536) await this.take(Math.min(left, 65_536));
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}

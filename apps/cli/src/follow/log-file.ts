import { open, type FileHandle } from 'node:fs/promises';
import { CutShortError, isPacked, peek, unpack, type Bytes } from '@mailtrail/io';
import { HEAD_BYTES } from './marks';

const CHUNK_BYTES = 512 * 1024;

/** One look at a log that may be growing. Offsets count its content, after any unpacking. */
export class LogFile {
  private constructor(
    private readonly handle: FileHandle,
    readonly isPacked: boolean,
    private readonly start: number,
  ) {}

  static async open(path: string): Promise<LogFile> {
    const handle = await open(path);
    try {
      const magic = await readAt(handle, 0, 8);
      const hasHole = magic.length > 1 && magic.readUInt16LE() === 0;
      return new LogFile(handle, isPacked(magic), hasHole ? await endOfHole(handle) : 0);
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  async head(): Promise<Buffer> {
    if (!this.isPacked) return readAt(this.handle, this.start, HEAD_BYTES);
    return (await peek(this.from(0), HEAD_BYTES)).head.subarray(0, HEAD_BYTES);
  }

  async *from(offset: number): AsyncGenerator<Buffer> {
    if (!this.isPacked) {
      yield* this.bytes(this.start + offset);
      return;
    }
    let position = 0;
    try {
      for await (const bytes of unpack(this.bytes(0))) {
        const content = position === 0 ? afterZeros(bytes) : bytes;
        if (position + content.length > offset)
          yield content.subarray(Math.max(0, offset - position));
        position += content.length;
      }
    } catch (error) {
      if (!(error instanceof CutShortError)) throw error;
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async *bytes(start: number): Bytes {
    for (let at = start; ;) {
      const bytes = await readAt(this.handle, at, CHUNK_BYTES);
      if (bytes.length === 0) return;
      at += bytes.length;
      yield bytes;
    }
  }
}

async function readAt(handle: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** After `copytruncate`, a writer that does not append leaves zeros up to where it had come. */
async function endOfHole(handle: FileHandle): Promise<number> {
  let [low, high] = [0, (await handle.stat()).size];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((await readAt(handle, middle, 1))[0] === 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

function afterZeros(bytes: Buffer): Buffer {
  const first = bytes.findIndex(Boolean);
  return bytes.subarray(first < 0 ? bytes.length : first);
}

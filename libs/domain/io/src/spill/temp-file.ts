import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { messageOf } from '@mailtrail/events';

const TAIL_BYTES = 4 * 1024 * 1024;

/**
 * Bytes that grow at the end. The latest are in memory, so the disk is touched only when there are
 * many. The file has no name, and so goes with the process however that ends.
 */
export class TempFile {
  length = 0;
  private descriptor?: number;
  private tail = Buffer.allocUnsafeSlow(TAIL_BYTES);
  private tailStart = 0;

  /** Makes room at the end. What it gives must be filled at once. */
  append(length: number): Buffer {
    if (this.length + length > this.tailStart + this.tail.length) {
      this.store(this.tail.subarray(0, this.length - this.tailStart), this.tailStart);
      this.tailStart = this.length;
      if (length > this.tail.length) this.tail = Buffer.allocUnsafeSlow(length);
    }
    const start = this.length - this.tailStart;
    this.length += length;
    return this.tail.subarray(start, start + length);
  }

  /** Fills `bytes` from within one appended run. */
  read(bytes: Buffer, position: number): void {
    const start = position - this.tailStart;
    if (start >= 0) this.tail.copy(bytes, 0, start, start + bytes.length);
    else readSync(this.open(), bytes, 0, bytes.length, position);
  }

  /** Replaces bytes within one appended run. */
  write(bytes: Buffer, position: number): void {
    if (position >= this.tailStart) bytes.copy(this.tail, position - this.tailStart);
    else this.store(bytes, position);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private store(bytes: Buffer, position: number): void {
    try {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.open(), bytes, done, bytes.length - done, position + done);
      }
    } catch (cause) {
      const advice = 'set TMPDIR to a folder with room';
      throw new Error(`cannot write a temporary file (${messageOf(cause)}); ${advice}`, { cause });
    }
  }

  private open(): number {
    if (this.descriptor === undefined) {
      const file = path.join(tmpdir(), `mailtrail-${randomUUID()}`);
      this.descriptor = openSync(file, 'wx+', 0o600);
      unlinkSync(file);
    }
    return this.descriptor;
  }
}

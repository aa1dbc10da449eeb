import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError, messageOf } from '@mailtrail/events';
import { z } from 'zod';

/** Enough to take in the first rows behind a long CSV header. */
export const HEAD_BYTES = 4096;
/** A file can be out of sight for a moment while it is moved or packed. */
const GRACE = 86_400_000;

const markSchema = z.object({
  /** How many bytes of the content's start the hash is of. */
  length: z.int().min(1),
  hash: z.string(),
  offset: z.int().min(0),
  /** The size and time of the file when it was last read to its end. */
  version: z.string().optional(),
  usedAt: z.number(),
});
const stateSchema = z.object({ since: z.number(), marks: z.array(markSchema) });

export type FileMark = z.infer<typeof markSchema>;

/**
 * How far each log has been sent. A log is known by how its content starts, and not by its name or
 * inode, so a mark stays with it when it is renamed, copied or packed.
 */
export class FileMarks {
  /** When these logs were first followed. */
  readonly since: number;
  private readonly marks: Set<FileMark>;

  constructor(private readonly file: string) {
    const { since, marks } = load(file) ?? { since: Date.now(), marks: [] };
    this.since = since;
    this.marks = new Set(marks);
    this.save();
  }

  find(head: Buffer): FileMark | undefined {
    const hashes = new Map<number, string>();
    let best: FileMark | undefined;
    for (const mark of this.marks) {
      if (mark.length > head.length || mark.offset <= (best?.offset ?? 0)) continue;
      const own = hashes.get(mark.length) ?? hashOf(head, mark.length);
      hashes.set(mark.length, own);
      if (own === mark.hash) best = mark;
    }
    return best;
  }

  /** Call only once the server has taken all that comes before `offset`. */
  advance(old: FileMark | undefined, head: Buffer, offset: number, version?: string): FileMark {
    const length = Math.min(offset, head.length);
    const mark = { length, hash: hashOf(head, length), offset, version, usedAt: Date.now() };
    if (old) this.marks.delete(old);
    this.marks.add(mark);
    this.save();
    return mark;
  }

  /** Forgets, in time, the marks of logs that are gone. */
  keep(inUse: Set<FileMark | undefined>): void {
    for (const mark of this.marks) {
      if (inUse.has(mark)) mark.usedAt = Date.now();
      else if (mark.usedAt < Date.now() - GRACE) this.marks.delete(mark);
    }
  }

  private save(): void {
    const draft = `${this.file}.${process.pid}`;
    try {
      fs.mkdirSync(path.dirname(this.file), { recursive: true });
      fs.writeFileSync(draft, JSON.stringify({ since: this.since, marks: [...this.marks] }));
      fs.renameSync(draft, this.file);
    } catch (error) {
      throw new InputError(`cannot write ${this.file} (${messageOf(error)}); give --state-file`);
    }
  }
}

function hashOf(head: Buffer, length: number): string {
  return hash('sha256', head.subarray(0, length), 'base64');
}

function load(file: string): z.infer<typeof stateSchema> | undefined {
  try {
    // A power cut can leave it empty. Starting over only sends lines again.
    const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
    return text ? stateSchema.parse(JSON.parse(text)) : undefined;
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'it holds something else' : messageOf(error);
    throw new InputError(`cannot resume from ${file} (${cause}); delete it or give --state-file`);
  }
}

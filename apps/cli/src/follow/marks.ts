import { hash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError, messageOf } from '@mailtrail/events';
import { z } from 'zod';
import { extendTrail, trailUpTo, type Step } from './trail';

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
  /** Format version 1 has none. */
  trail: z.array(z.tuple([z.number(), z.int().min(0)])).optional(),
});
const stateSchema = z.object({
  id: z.uuid().default(randomUUID),
  position: z.int().min(0).default(0),
  since: z.number(),
  marks: z.array(markSchema),
});

/** What was sent before any position was kept is there on any server that knows the follower at all. */
const FIRST_POSITION = 1;

export type FileMark = z.infer<typeof markSchema>;

/**
 * How far each log has been sent. A log is known by how its content starts, and not by its name or
 * inode, so a mark stays with it when it is renamed, copied or packed.
 */
export class FileMarks {
  /** The follower's name on the server. */
  readonly id: string;
  /** The follower's position on the server, which is saved with the next mark. */
  position: number;
  /** When these logs were first followed. */
  readonly since: number;
  private readonly marks: Set<FileMark>;

  constructor(private readonly file: string) {
    const { id, position, since, marks } =
      load(file) ?? stateSchema.parse({ since: Date.now(), marks: [] });
    this.id = id;
    this.position = position;
    this.since = since;
    this.marks = new Set(marks);
    this.save();
  }

  find(head: Buffer): FileMark | undefined {
    const hashes = new Map<number, string>();
    let best: FileMark | undefined;
    for (const mark of this.marks) {
      if (mark.length > head.length || mark.offset <= (best?.offset ?? -1)) continue;
      const own = hashes.get(mark.length) ?? hashOf(head, mark.length);
      hashes.set(mark.length, own);
      if (own === mark.hash) best = mark;
    }
    return best;
  }

  /** Call only once the server has taken all that comes before `offset`. */
  advance(old: FileMark | undefined, head: Buffer, offset: number, version?: string): FileMark {
    const length = Math.min(offset, head.length);
    const step: Step = [Math.max(this.position, FIRST_POSITION), offset];
    const trail = extendTrail(old ? trailOf(old) : [], step);
    const mark = { length, hash: hashOf(head, length), offset, version, usedAt: Date.now(), trail };
    if (old) this.marks.delete(old);
    this.marks.add(mark);
    this.save();
    return mark;
  }

  /** Takes each mark back to what a server at this position has. A log that it lacks stays followed. */
  goBack(position: number): void {
    for (const mark of this.marks) {
      mark.trail = trailUpTo(trailOf(mark), position);
      mark.offset = mark.trail.at(-1)?.[1] ?? 0;
      mark.version = undefined;
    }
    this.position = position;
    this.save();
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
      const { id, position, since } = this;
      fs.writeFileSync(draft, JSON.stringify({ id, position, since, marks: [...this.marks] }));
      fs.renameSync(draft, this.file);
    } catch (error) {
      throw new InputError(`cannot write ${this.file} (${messageOf(error)}); give --state-file`);
    }
  }
}

function trailOf({ trail, offset }: FileMark): Step[] {
  return trail ?? [[FIRST_POSITION, offset]];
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

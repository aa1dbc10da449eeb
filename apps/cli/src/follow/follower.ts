import { looksLikeMail } from '@mailtrail/bounces';
import { InputError } from '@mailtrail/events';
import { UnrecognisedInputError } from '@mailtrail/sources';
import { cannotRead } from '../input/list-files';
import { LogFile } from './log-file';
import type { FileMark, FileMarks } from './marks';
import { watchedFiles, type WatchedFile } from './watched-files';
import { wholeLines } from './whole-lines';

/** A packed file is unpacked from its start at each look, so it gets a tenth of the time at most. */
const REST_FACTOR = 10;

export interface FollowerOptions {
  paths: string[];
  marks: FileMarks;
  /** Resolves once the server has the lines. It throws `Unreadable` if they are to blame. */
  send(lines: Buffer, reference: number, hasMore: boolean): Promise<void>;
  warn(message: string): void;
}

/** A fault of one file, which must not stop the others. */
export class Unreadable extends Error {
  constructor(override readonly cause: unknown) {
    super();
  }
}

interface Seen {
  version?: string;
  mark?: FileMark;
  restsUntil?: number;
  complaint?: string;
}

export class Follower {
  private seen = new Map<string, Seen>();
  private isFirstLook = true;

  constructor(private readonly options: FollowerOptions) {}

  /** Sends what is new since the last look. At the first, a named file's fault is an error. */
  async look(): Promise<void> {
    const files = watchedFiles(this.options.paths);
    // Once a new file has begun, the end of the one before it must not wait.
    const hasNewFile = files.some(({ path }) => !this.seen.has(path));
    this.seen = new Map(files.map(({ path }) => [path, this.seen.get(path) ?? {}]));
    for (const file of files) {
      const seen = this.seen.get(file.path) ?? {};
      const isResting = !hasNewFile && Date.now() < (seen.restsUntil ?? 0);
      if (seen.version === file.version || isResting) continue;
      try {
        await this.catchUp(file, seen);
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
        this.complain(file, seen, error.cause);
      }
    }
    this.options.marks.keep(new Set([...this.seen.values()].map(({ mark }) => mark)));
    this.isFirstLook = false;
  }

  /** Has the next look send again what a server at this position lacks. */
  goBack(position: number): void {
    this.options.marks.goBack(position);
    this.seen.clear();
  }

  private async catchUp(file: WatchedFile, seen: Seen): Promise<void> {
    const { marks } = this.options;
    const startedAt = Date.now();
    const log = await blame(LogFile.open(file.path));
    try {
      const head = await blame(log.head());
      seen.mark = marks.find(head);
      const isHistory = file.role === 'rotated' && !seen.mark && file.modifiedAt < marks.since;
      if (!isHistory && seen.mark?.version !== file.version) {
        if (looksLikeMail(head)) throw new Unreadable(new InputError('mail cannot be followed'));
        await this.sendRest(log, head, file, seen);
      }
      seen.version = file.version;
    } finally {
      await log.close();
      const mayGrow = log.isPacked && file.role !== 'rotated';
      seen.restsUntil = mayGrow ? Date.now() + restAfter(startedAt) : undefined;
    }
  }

  private async sendRest(log: LogFile, head: Buffer, file: WatchedFile, seen: Seen): Promise<void> {
    const { marks } = this.options;
    let offset = seen.mark?.offset ?? 0;
    const blocks = wholeLines(log.from(offset), head);
    let ahead = blocks.next();
    for (let next; !(next = await blame(ahead)).done;) {
      ahead = blocks.next();
      // Should reading on fail, this block is still sent first.
      const hasMore = await ahead.then(
        ({ done }) => !done,
        () => false,
      );
      // Truncated since it was opened: these bytes are another log's, and the rest is in the copy.
      if (!log.isPacked && !(await blame(log.head())).subarray(0, head.length).equals(head)) return;
      await this.send(next.value.text, file, offset, hasMore);
      offset += next.value.length;
      seen.mark = marks.advance(seen.mark, head, offset);
    }
    if (seen.mark && log.isPacked) seen.mark = marks.advance(seen.mark, head, offset, file.version);
  }

  private async send(
    lines: Buffer,
    file: WatchedFile,
    offset: number,
    hasMore: boolean,
  ): Promise<void> {
    try {
      // The file may have grown since it was listed, though not by days.
      await this.options.send(lines, file.modifiedAt, hasMore);
    } catch (error) {
      const isRubbish =
        error instanceof Unreadable && error.cause instanceof UnrecognisedInputError;
      if (!isRubbish || offset === 0) throw error;
      this.options.warn(`part of ${file.path} was not sent: ${error.cause.message}`);
    }
  }

  private complain(file: WatchedFile, seen: Seen, cause: unknown): void {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return;
    const error = cannotRead(file.path, cause);
    if (this.isFirstLook && file.role === 'named') throw error;
    if (seen.complaint !== error.message) this.options.warn(`${error.message}; skipped for now`);
    seen.complaint = error.message;
    // A fault of the system, such as a missing permission, can pass with no change to the file.
    if (!code) seen.version = file.version;
  }
}

function blame<T>(reading: Promise<T>): Promise<T> {
  return reading.catch((cause: unknown) => {
    throw new Unreadable(cause);
  });
}

/** A first look includes the sending, and perhaps an outage, so the rest is capped. */
function restAfter(startedAt: number): number {
  return Math.min(REST_FACTOR * (Date.now() - startedAt), 60_000);
}

import { showStatus } from './output';

/** Shorter work needs no bar. */
const QUIET_TIME = 1000;
const REDRAW_INTERVAL = 100;
const BAR_WIDTH = 24;

/** Shows on a terminal how much of some input has been read, or of some work done. */
export class ProgressBar {
  private readonly startedAt = Date.now();
  private nextDrawAt = this.startedAt + QUIET_TIME;
  private done = 0;

  /** `total` is in bytes, and absent for a pipe. */
  constructor(private readonly total?: number) {}

  async *track(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const bytes of input) {
      this.done += bytes.length;
      this.draw((elapsed) => describeProgress(this.done, this.total, elapsed));
      yield bytes;
    }
  }

  /** For work that is not measured in bytes. */
  show(share: number): void {
    this.draw((elapsed) => describeShare(share, elapsed));
  }

  private draw(describe: (elapsed: number) => string): void {
    if (Date.now() < this.nextDrawAt) return;
    this.nextDrawAt = Date.now() + REDRAW_INTERVAL;
    showStatus(describe(Date.now() - this.startedAt));
  }
}

export function describeProgress(done: number, total: number | undefined, elapsed: number): string {
  if (!total) return `${megabytes(done)} MB read`;
  return describeShare(done / total, elapsed, `${megabytes(done)} of ${megabytes(total)} MB  `);
}

function describeShare(given: number, elapsed: number, amount = ''): string {
  // A log can grow while it is read.
  const share = Math.min(1, given);
  const bar = '█'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const seconds = Math.ceil((elapsed * (1 - share)) / share / 1000);
  const left = seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${bar} ${Math.floor(share * 100)}%  ${amount}${left} left`;
}

function megabytes(bytes: number): string {
  return (bytes / 1024 ** 2).toFixed(1);
}

import type { StreamRecord } from '@mailtrail/stream';
import { HaltError } from './halt-error';
import type { Findings, Suspect } from './handle-batch';
import type { RecordsBehind } from './records-behind';

const WORKED_PER_SUSPECT = 100;
/** With this many the search ends, and only a record that stops failing lifts the halt. */
const MAX_SUSPECTS = 100;

interface Trial {
  run(records: StreamRecord[], maxSuspects: number): Promise<Findings>;
  kindOf(record: StreamRecord): string | undefined;
}

/**
 * Finds out whether a record that failed is at fault or the code is, by trying those behind it. The
 * records are to blame once the handler has worked for 100 others for each that failed. On a quiet
 * topic one other of its kind is enough, if this is the only failure in the last 100.
 */
export class Inquiry {
  readonly accused: Suspect;
  private readonly kind?: string;
  private worked: number;
  private hasPeerWorked: boolean;
  /** The records of the batch that the trial has yet to see. */
  private untried: StreamRecord[];
  /** Those that failed in the trial, besides the accused. */
  private readonly others: Suspect[] = [];
  /** If the trial does not meet the failure, what it says of other records means nothing. */
  private isReproduced?: boolean;
  private retries = 0;

  constructor(
    { suspects, worked, untried }: Findings,
    private readonly behind: RecordsBehind,
    private readonly trial: Trial,
  ) {
    this.accused = suspects[0] as Suspect;
    this.kind = trial.kindOf(this.accused.record);
    this.worked = worked;
    this.hasPeerWorked = this.kind === undefined && worked > 0;
    this.untried = untried;
  }

  /** Gives the records that are to blame, or throws a `HaltError` while that is not shown. */
  async verdict(workedSinceBlame: number): Promise<Set<StreamRecord>> {
    this.isReproduced ??= await this.fails(this.accused);
    if (!this.isReproduced) throw new HaltError(this.accused);
    await this.gatherEvidence();

    const isLone = this.others.length === 0 && this.hasPeerWorked && this.behind.isAtEnd;
    const isFirstInAWhile = workedSinceBlame >= WORKED_PER_SUSPECT;
    if (!this.isProven && !(isLone && isFirstInAWhile)) throw new HaltError(this.accused);
    return new Set([this.accused, ...this.others].map(({ record }) => record));
  }

  /** Tries the others in turn, since the accused may be poison that came along with a bug. */
  async hasAnotherRecovered(): Promise<boolean> {
    const other = this.others[this.retries++ % this.others.length];
    return other !== undefined && !(await this.fails(other));
  }

  private async fails({ record }: Suspect): Promise<boolean> {
    return (await this.trial.run([record], 1)).suspects.length > 0;
  }

  private async gatherEvidence(): Promise<void> {
    await this.examine(this.untried);
    this.untried = [];
    if (this.isClosed()) return;
    for await (const records of this.behind.look()) {
      await this.examine(records);
      if (this.isClosed()) return;
    }
  }

  /** Bad data among them is set aside when its own turn comes. */
  private async examine(records: StreamRecord[]): Promise<void> {
    const peers = new Set(
      records.filter(
        (record) => this.kind === undefined || this.trial.kindOf(record) === this.kind,
      ),
    );
    for (const arePeers of [true, false]) {
      const part = records.filter((record) => peers.has(record) === arePeers);
      const { worked, suspects } = await this.trial.run(part, MAX_SUSPECTS - this.failed);
      this.worked += worked;
      this.hasPeerWorked ||= arePeers && worked > 0;
      this.others.push(...suspects);
    }
  }

  private get failed(): number {
    return 1 + this.others.length;
  }

  private get isProven(): boolean {
    return this.failed < MAX_SUSPECTS && this.worked >= WORKED_PER_SUSPECT * this.failed;
  }

  private isClosed(): boolean {
    return this.isProven || this.failed >= MAX_SUSPECTS;
  }
}

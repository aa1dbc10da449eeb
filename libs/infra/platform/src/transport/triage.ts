// Bad data is set aside at once, and an outage is waited out. Any other failure may be a bug, so the
// consumer halts: it commits nothing, and tries the record again, and the records behind it. The
// record is set aside only once the handler has worked for 100 others for each that failed. On a
// quiet topic one other is enough, if it is the only failure in the last 100.
import { messageOf } from '@mailtrail/events';
import { recordsFor, type FailedRecord, type Stream, type StreamRecord } from '@mailtrail/stream';
import { HaltError } from './halt-error';
import { handleBatch, type Findings, type Handler, type Suspect } from './handle-batch';
import { RecordsBehind } from './records-behind';

const WORKED_PER_SUSPECT = 100;
/** With this many the search ends, and only a record that stops failing lifts the halt. */
export const MAX_SUSPECTS = 100;

/** What is known about a batch that has suspects. */
interface Inquiry {
  batch: Findings;
  behind: RecordsBehind;
  /** These two count the batch and the records behind it. */
  worked: number;
  suspects: Suspect[];
  retries: number;
}

/** Gets one consumer group through its batches, and decides whether records or the code are at fault. */
export class Triage<T> {
  /** By the batch, which is the same array on each try. */
  private readonly inquiries = new WeakMap<StreamRecord[], Inquiry>();
  private workedSinceLastSuspect = Infinity;

  constructor(
    private readonly stream: Pick<Stream, 'positions' | 'read'>,
    private readonly subscription: { group: string; topics: string[] },
    private readonly handler: Handler<T>,
  ) {}

  /** Gives the records to set aside. After an `OutageError` or a `HaltError`, try the batch again. */
  async handle(records: StreamRecord[]): Promise<FailedRecord[]> {
    let inquiry = this.inquiries.get(records);
    if (!inquiry || (await this.hasRecovered(inquiry))) {
      this.inquiries.delete(records);
      const own = recordsFor(this.subscription.group, records);
      const batch = await handleBatch(own, this.handler, MAX_SUSPECTS);
      if (batch.suspects.length === 0) {
        this.workedSinceLastSuspect += batch.worked;
        return batch.bad;
      }
      const behind = new RecordsBehind(this.stream, this.subscription, records);
      inquiry = { batch, behind, worked: batch.worked, suspects: [...batch.suspects], retries: 0 };
      this.inquiries.set(records, inquiry);
    }

    await this.gatherEvidence(inquiry);
    if (!isProven(inquiry) && !this.isLoneFailure(inquiry)) {
      throw new HaltError(inquiry.suspects[0] as Suspect);
    }
    return this.setAside(inquiry.batch);
  }

  /**
   * Tries only suspects, so that a halt repeats no work: the first, which keeps the order, and each of
   * the others in turn, since the first may be poison that came along with a bug.
   */
  private async hasRecovered(inquiry: Inquiry): Promise<boolean> {
    const { suspects } = inquiry;
    const turn = ++inquiry.retries % suspects.length;
    for (const [index, suspect] of suspects.entries()) {
      if (index !== 0 && index !== turn) continue;
      const [again] = (await handleBatch([suspect.record], this.handler)).suspects;
      if (!again) return true;
      suspect.error = again.error;
    }
    return false;
  }

  private async gatherEvidence(inquiry: Inquiry): Promise<void> {
    const room = (): number => MAX_SUSPECTS - inquiry.suspects.length;
    if (isProven(inquiry) || room() <= 0) return;
    for await (const records of inquiry.behind.look()) {
      // Bad data among them is set aside when its own turn comes.
      const { worked, suspects } = await handleBatch(records, this.handler, room());
      inquiry.worked += worked;
      inquiry.suspects.push(...suspects);
      if (isProven(inquiry) || room() <= 0) return;
    }
  }

  private isLoneFailure({ suspects, worked, behind }: Inquiry): boolean {
    const isFirstInAWhile = this.workedSinceLastSuspect >= WORKED_PER_SUSPECT;
    return suspects.length === 1 && worked > 0 && behind.isAtEnd && isFirstInAWhile;
  }

  /** The suspects get a last try, since the others may have worked only because a bug was mended. */
  private async setAside({ bad, suspects }: Findings): Promise<FailedRecord[]> {
    const last = await handleBatch(
      suspects.map(({ record }) => record),
      this.handler,
    );
    if (last.suspects.length > 0) this.workedSinceLastSuspect = 0;
    const poison = last.suspects.map(({ record, error }) => ({ record, reason: messageOf(error) }));
    return [...bad, ...last.bad, ...poison];
  }
}

function isProven({ worked, suspects: { length } }: Inquiry): boolean {
  return length < MAX_SUSPECTS && worked >= WORKED_PER_SUSPECT * length;
}

// Bad data is set aside at once, and an outage is waited out. Any other failure may be a bug, so the
// consumer stops at that record until an inquiry blames it, or until it stops failing.
import { recordsFor, type FailedRecord, type StreamRecord } from '@mailtrail/stream';
import { decode, handleBatch, type Findings, type Handler } from './handle-batch';
import { Inquiry } from './inquiry';
import { RecordsBehind, type Reader, type Subscription } from './records-behind';

export interface TriagedHandler<T> extends Handler<T> {
  /**
   * For a handler that needs its records in order, and so must not get any behind one that failed.
   * It gives a stand-in that does the same work and keeps none of it.
   */
  rehearse?: () => Handler<T>['handle'];
  /** Where a record has a kind, it is set aside early only if another of that kind has worked. */
  kindOf?: (value: T) => string | undefined;
}

/** How far a batch has come. */
interface Progress {
  /** During an inquiry, the first of these is the record that failed. */
  rest: StreamRecord[];
  bad: FailedRecord[];
  blamed: Set<StreamRecord>;
  inquiry?: Inquiry;
}

/** Gets one consumer group through its batches, in order. */
export class Triage<T> {
  /** By the batch, which is the same array on each try. */
  private readonly batches = new WeakMap<StreamRecord[], Progress>();
  private workedSinceBlame = Infinity;

  constructor(
    private readonly stream: Reader,
    private readonly subscription: Subscription,
    private readonly handler: TriagedHandler<T>,
  ) {}

  /** Gives the records to set aside. After an `OutageError` or a `HaltError`, try the batch again. */
  async handle(records: StreamRecord[]): Promise<FailedRecord[]> {
    const progress = this.progressOf(records);
    if (progress.inquiry && (await this.hasRecovered(progress, progress.inquiry))) {
      progress.inquiry = undefined;
    }
    while (progress.rest.length > 0) {
      if (progress.inquiry) {
        progress.blamed = await progress.inquiry.verdict(this.workedSinceBlame);
        progress.inquiry = undefined;
      }
      const findings = await this.advance(progress, progress.rest.length);
      if (findings.suspects.length > 0) progress.inquiry = this.inquire(records, findings);
    }
    return progress.bad;
  }

  private progressOf(records: StreamRecord[]): Progress {
    const progress = this.batches.get(records) ?? {
      rest: recordsFor(this.subscription.group, records),
      bad: [],
      blamed: new Set(),
    };
    this.batches.set(records, progress);
    return progress;
  }

  /** Handles up to `count` more records. One that was blamed gets a last try, like any other. */
  private async advance(progress: Progress, count: number): Promise<Findings> {
    const { rest, blamed } = progress;
    const isExpendable = (record: StreamRecord): boolean =>
      blamed.has(record) || this.handler.isExpendable(record);
    const findings = await handleBatch(rest.slice(0, count), { ...this.handler, isExpendable }, 1);

    const { worked, bad, suspects, untried } = findings;
    progress.rest = suspects.map(({ record }) => record).concat(untried, rest.slice(count));
    progress.bad = progress.bad.concat(bad);
    const hasBlamed = bad.some(({ record }) => blamed.has(record));
    this.workedSinceBlame = hasBlamed ? 0 : this.workedSinceBlame + worked;
    return findings;
  }

  private inquire(batch: StreamRecord[], findings: Findings): Inquiry {
    const { stream, subscription, handler } = this;
    const trial = { ...handler, handle: handler.rehearse?.() ?? handler.handle };
    return new Inquiry(findings, new RecordsBehind(stream, subscription, batch), {
      run: (records, maxSuspects) => handleBatch(records, trial, maxSuspects),
      kindOf: (record) => {
        const item = decode(record, handler);
        return 'value' in item ? handler.kindOf?.(item.value) : undefined;
      },
    });
  }

  private async hasRecovered(progress: Progress, inquiry: Inquiry): Promise<boolean> {
    const [again] = (await this.advance(progress, 1)).suspects;
    if (!again) return true;
    inquiry.accused.error = again.error;
    return inquiry.hasAnotherRecovered();
  }
}

import { isRefusalOf } from '@mailtrail/database';
import { LostRaceError, messageOf, OutageError } from '@mailtrail/events';
import { BadRecordError, type FailedRecord, type StreamRecord } from '@mailtrail/stream';
import type { BatchResult, Received } from './consume';

/** A race is won or seen to be lost on the next try. More losses than this are no race. */
const RACE_TRIES = 5;

export interface Handler<T> {
  decode: (record: StreamRecord) => T;
  handle: (batch: Received<T>[]) => Promise<BatchResult | undefined>;
  /** Whether the record counts as bad data if it fails, whatever the error. */
  isExpendable: (record: StreamRecord) => boolean;
}

/** A record that failed, with an error that does not say whether the record or the code is at fault. */
export interface Suspect {
  record: StreamRecord;
  error: unknown;
}

export interface Findings {
  /** How many records the handler did its work for. */
  worked: number;
  bad: FailedRecord[];
  suspects: Suspect[];
}

/**
 * Hands records to their handler, in order, and finds those that fail. It gives up, with the rest
 * untried, once it has `maxSuspects`. An outage is thrown.
 */
export async function handleBatch<T>(
  records: StreamRecord[],
  handler: Handler<T>,
  maxSuspects = Infinity,
): Promise<Findings> {
  const findings: Findings = { worked: 0, bad: [], suspects: [] };
  const blame = (record: StreamRecord, error: unknown): void => {
    const isBad =
      error instanceof BadRecordError ||
      handler.isExpendable(record) ||
      isRefusalOf(error, record.value.toString());
    if (isBad) findings.bad.push({ record, reason: messageOf(error) });
    else findings.suspects.push({ record, error });
  };

  const decoded: Received<T>[] = [];
  for (const record of records) {
    try {
      if (record.unreadable) throw new BadRecordError(record.unreadable);
      decoded.push({ value: handler.decode(record), record });
    } catch (error) {
      blame(record, error);
    }
  }

  // A run is halved after a failure and doubled after a success. One bad record costs a few dozen
  // runs, and a row of them one run each.
  let [start, size] = [0, decoded.length];
  while (start < decoded.length && findings.suspects.length < maxSuspects) {
    const run = decoded.slice(start, start + size);
    try {
      const { skipped = 0, bad = [] } = (await handleRun(run, handler)) ?? {};
      findings.worked += run.length - skipped;
      findings.bad.push(...bad);
      start += run.length;
      size = 2 * run.length;
    } catch (error) {
      if (error instanceof OutageError && !(error instanceof LostRaceError)) throw error;
      size = Math.ceil(run.length / 2);
      if (run.length === 1 && run[0]) {
        blame(run[0].record, error);
        start++;
      }
    }
  }
  return findings;
}

async function handleRun<T>(
  run: Received<T>[],
  handler: Handler<T>,
): Promise<BatchResult | undefined> {
  for (let tries = 1; ; tries++) {
    try {
      return await handler.handle(run);
    } catch (error) {
      if (!(error instanceof LostRaceError) || tries === RACE_TRIES) throw error;
    }
  }
}

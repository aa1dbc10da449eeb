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
  /** Those behind the last suspect, if it gave up there. */
  untried: StreamRecord[];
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
  const findings: Findings = { worked: 0, bad: [], suspects: [], untried: [] };
  const isBad = ({ record, error }: Suspect): boolean =>
    error instanceof BadRecordError ||
    handler.isExpendable(record) ||
    isRefusalOf(error, record.value.toString());
  const setAside = ({ record, error }: Suspect): void => {
    findings.bad.push({ record, reason: messageOf(error) });
  };

  // A record that a bug may have kept from being decoded stays in its place, and fails there.
  const decoded: (Received<T> | Suspect)[] = [];
  for (const record of records) {
    const item = decode(record, handler);
    if ('error' in item && isBad(item)) setAside(item);
    else decoded.push(item);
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
        const failure = { record: run[0].record, error };
        if (isBad(failure)) setAside(failure);
        else findings.suspects.push(failure);
        start++;
      }
    }
  }
  findings.untried = decoded.slice(start).map(({ record }) => record);
  return findings;
}

export function decode<T>(record: StreamRecord, handler: Handler<T>): Received<T> | Suspect {
  try {
    if (record.unreadable) throw new BadRecordError(record.unreadable);
    return { value: handler.decode(record), record };
  } catch (error) {
    return { record, error };
  }
}

async function handleRun<T>(
  items: (Received<T> | Suspect)[],
  handler: Handler<T>,
): Promise<BatchResult | undefined> {
  const run = items.map((item) => {
    if ('error' in item) throw item.error;
    return item;
  });
  for (let tries = 1; ; tries++) {
    try {
      return await handler.handle(run);
    } catch (error) {
      if (!(error instanceof LostRaceError) || tries === RACE_TRIES) throw error;
    }
  }
}

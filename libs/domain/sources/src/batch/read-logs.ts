import { LOG_FORMAT_NAMES } from '@mailtrail/events';
import type { Reading } from '../format';
import { LOG_FORMATS } from '../formats';
import { Labeller } from '../labels/labeller';
import { assignMessages } from '../linking/assign-messages';
import { Directory } from '../linking/directory';
import { linkWaiting } from '../linking/link-waiting';
import { LoggedDeliveries } from '../linking/logged-deliveries';
import type { ReceivedReport } from '../linking/received-report';
import type { LogPiece } from '../piece';
import type { WorkingState } from '../working-state';
import type { BatchContext, StepResult } from './batch-context';

export interface ReadLogs extends StepResult {
  readings: Map<LogPiece, Reading>;
  /** The servers' records of reports that fit no delivery which was logged before them. */
  unplaced: ReceivedReport[];
  /** Those of them whose recipient has had a later delivery, which they cannot be about. */
  overtaken: Set<ReceivedReport>;
}

/** Reads logs in order, and assigns what they tell to its messages. */
export async function readLogs(
  pieces: LogPiece[],
  state: WorkingState,
  { workspaceId, classify, ownSends, hasNoReports, now, labeller = new Labeller() }: BatchContext,
): Promise<ReadLogs> {
  const readings = new Map<LogPiece, Reading>();
  for (const format of LOG_FORMAT_NAMES) {
    const logs = pieces.filter((piece) => piece.format === format);
    if (logs.length === 0) continue;
    const chunks = logs.map((piece) => ({ ...piece, now }));
    const read = await LOG_FORMATS[format].read(chunks, { workspaceId, state, classify, labeller });
    for (const [index, reading] of read.entries()) readings.set(logs[index] as LogPiece, reading);
  }

  const directory = hasNoReports ? undefined : new Directory(state);
  const seen = [...readings.values()].flatMap(({ observations }) => observations);
  const { observations: assigned, referrals } = await assignMessages(seen, ownSends, directory);
  const deliveries = new LoggedDeliveries(state);
  const unplaced = await placeReports([...readings.values()], assigned, deliveries);
  const late = directory && linkWaiting(workspaceId, directory);
  return {
    readings,
    unplaced,
    overtaken: new Set(unplaced.filter((received) => deliveries.hasOneSince(received))),
    observations: assigned.concat(referrals, late?.observations ?? []),
    nowLinked: late?.nowLinked,
  };
}

/** Goes through the deliveries and reports of the servers that log both, and gives those left over. */
async function placeReports(
  readings: Reading[],
  assigned: StepResult['observations'],
  deliveries: LoggedDeliveries,
): Promise<ReceivedReport[]> {
  let end = 0;
  const servers = readings.flatMap(({ observations: { length }, reports }) => {
    end += length;
    return reports ? { reports, observations: assigned.slice(end - length, end) } : [];
  });
  await deliveries.load(
    servers.flatMap(({ reports }) => reports.map(({ received }) => received)),
    servers.flatMap(({ observations }) => observations),
  );

  const unplaced: ReceivedReport[] = [];
  for (const { reports, observations } of servers) {
    let noted = 0;
    for (const { received, position } of reports) {
      for (const observation of observations.slice(noted, position)) deliveries.note(observation);
      noted = position;
      if (!deliveries.choose(received)) unplaced.push(received);
    }
    for (const observation of observations.slice(noted)) deliveries.note(observation);
  }
  return unplaced;
}

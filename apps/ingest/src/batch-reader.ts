import { Inject, Injectable } from '@nestjs/common';
import type { ClassifyReply } from '@mailtrail/bounces';
import { Database } from '@mailtrail/database';
import { observationKey, TOPICS } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { countLines, withReaderState, type RawInput, type Rehearsal } from '@mailtrail/intake';
import { BatchLabellers } from '@mailtrail/labels';
import { SETTINGS, startTiming, type BatchResult, type Received } from '@mailtrail/platform';
import { acceptancesAheadOf, OwnSendFinder, SendKeys } from '@mailtrail/sending';
import { loadClassifier, type Settings } from '@mailtrail/settings';
import {
  addToTally,
  emptyTally,
  readBatch,
  recordsIn,
  type PieceReading,
} from '@mailtrail/sources';
import { jsonRecord, Stream, type FailedRecord } from '@mailtrail/stream';
import { countedBefore, markCounted } from './dead-letters/counted-lines';
import { unreadReason } from './dead-letters/unread-reason';
import { Metrics } from './metrics';

/** Runs the readers of the sources library against the state in PostgreSQL. */
@Injectable()
export class BatchReader {
  private readonly classify: ClassifyReply;

  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly stream: Stream,
    private readonly metrics: Metrics,
    private readonly keys: SendKeys,
    private readonly labellers: BatchLabellers,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.classify = loadClassifier(settings);
  }

  /**
   * Either all of the records are a backfill's, or none is. What was not understood is bad data. A
   * rehearsal publishes, saves and counts nothing.
   */
  async read(
    workspaceId: string,
    batch: Received<RawInput>[],
    rehearsal?: Rehearsal,
  ): Promise<Required<BatchResult>> {
    const { database, history, classify } = this;
    const isBackfill = batch[0]?.value.isBackfill;
    const { labeller, keepSamples } = await this.labellers.forBatch(workspaceId);
    const readings = await readBatch(
      batch.map(({ value }) => value),
      {
        workspaceId,
        classify,
        history,
        labeller,
        now: Date.now(),
        ownSends: new OwnSendFinder(database, this.keys.marks, workspaceId),
        withState: (step) =>
          // It publishes before the state is committed. After a crash between the two, the same input
          // is read from the same state again, and so gives the same observations.
          withReaderState(database, { workspaceId, rehearsal }, step, async (found, sql) => {
            const records = found.observations.map((each) =>
              jsonRecord(observationKey(each), isBackfill ? { ...each, is_backfill: true } : each),
            );
            if (rehearsal) return;
            const ahead = await acceptancesAheadOf(sql, found.observations);
            await this.stream.publish(TOPICS.observations, [
              ...ahead.map((each) => jsonRecord(each.email_id, each)),
              ...startTiming(batch, records),
            ]);
          }),
      },
    );

    if (!rehearsal) {
      await keepSamples();
      await this.count(workspaceId, [...readings.values()], countedBefore(batch));
    }
    return {
      skipped: [...readings.values()].filter(({ observed }) => observed === 0).length,
      bad: batch.flatMap((item) => failureOf(item, readings.get(item.value)) ?? []),
    };
  }

  private async count(
    workspaceId: string,
    readings: PieceReading[],
    repeats: number,
  ): Promise<void> {
    const tally = emptyTally();
    for (const reading of readings) addToTally(tally, reading);
    this.metrics.countLines(tally);
    tally.not_understood -= repeats;
    await countLines(this.database, workspaceId, tally);
  }
}

function failureOf(
  { value: piece, record }: Received<RawInput>,
  reading?: PieceReading,
): FailedRecord | undefined {
  const { notUnderstood = [], causes = [] } = reading ?? {};
  const [cause] = causes;
  if (cause === undefined) return undefined;
  const marked = markCounted(record);
  if (piece.format === 'mail') return { record: marked, reason: `(a mail) ${cause}` };

  // A record of many lines is cut down to the ones in question.
  const value = recordsIn(piece) === 1 ? record.value : Buffer.from(notUnderstood.join('\n'));
  return { record: { ...marked, value }, reason: unreadReason(causes) };
}

import { Inject, Injectable } from '@nestjs/common';
import type { ClassifyReply } from '@mailtrail/bounces';
import { Database, type Sql } from '@mailtrail/database';
import { TOPICS } from '@mailtrail/events';
import { SentHistory } from '@mailtrail/history';
import {
  countLines,
  dropReports,
  keepReports,
  loadState,
  lockDirectory,
  lockScope,
  saveState,
  type RawInput,
} from '@mailtrail/intake';
import { SETTINGS, startTiming, type BatchResult, type Received } from '@mailtrail/platform';
import { OwnSendFinder, SendKeys } from '@mailtrail/sending';
import { loadClassifier, type Settings } from '@mailtrail/settings';
import {
  addToTally,
  emptyTally,
  readBatch,
  recordsIn,
  WorkingState,
  type Reading,
} from '@mailtrail/sources';
import { jsonRecord, Log, type FailedRecord } from '@mailtrail/stream';
import { countedBefore, markCounted } from './dead-letters/counted-lines';
import { Metrics } from './metrics';

/** Runs the readers of the sources library against the state in PostgreSQL. */
@Injectable()
export class BatchReader {
  private readonly classify: ClassifyReply;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    private readonly metrics: Metrics,
    private readonly keys: SendKeys,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.classify = loadClassifier(settings);
  }

  /**
   * Publishes first and saves the state after. A crash between the two reads the same input from the
   * same state again, and so publishes the same observations. What was not understood is bad data.
   */
  read(workspaceId: string, batch: Received<RawInput>[]): Promise<Required<BatchResult>> {
    const pieces = batch.map(({ value }) => value);
    return this.database.transaction(async (sql) => {
      await lockDirectory(
        sql,
        workspaceId,
        pieces.some(({ format }) => format === 'mail'),
      );
      const state = this.stateIn(sql, workspaceId);
      const history = new SentHistory(sql, workspaceId);
      const { readings, unlinked, nowLinked } = await readBatch(pieces, {
        workspaceId,
        state,
        history,
        ownSends: new OwnSendFinder(sql, this.keys.marks, workspaceId),
        classify: this.classify,
      });

      const observations = [...readings.values()].flatMap((reading) => reading.observations);
      await this.log.publish(
        TOPICS.observations,
        startTiming(
          batch,
          observations.map((each) => jsonRecord(each.email_id, each)),
        ),
      );
      await saveState(sql, workspaceId, state.changes);
      await dropReports(sql, workspaceId, nowLinked);
      await keepReports(sql, workspaceId, unlinked);

      const tally = emptyTally();
      for (const reading of readings.values()) addToTally(tally, reading);
      this.metrics.countLines(tally);
      tally.not_understood -= countedBefore(batch);
      await countLines(sql, workspaceId, tally);
      return {
        skipped: pieces.filter((piece) => !readings.get(piece)?.observations.length).length,
        bad: batch.flatMap((item) => failureOf(item, readings.get(item.value)) ?? []),
      };
    });
  }

  private stateIn(sql: Sql, workspaceId: string): WorkingState {
    const locked = new Set<string>();
    return new WorkingState(async (keys, host) => {
      if (host !== undefined && !locked.has(host)) {
        locked.add(host);
        await lockScope(sql, workspaceId, host);
      }
      return loadState(sql, workspaceId, keys);
    });
  }
}

function failureOf(
  { value: piece, record }: Received<RawInput>,
  reading?: Reading,
): FailedRecord | undefined {
  const { notUnderstood = [], cause } = reading ?? {};
  if (notUnderstood[0] === undefined) return undefined;
  const marked = markCounted(record);
  if (piece.format === 'mail') return { record: marked, reason: notUnderstood[0] };

  // A record of many lines is cut down to the ones in question.
  const value = recordsIn(piece) === 1 ? record.value : Buffer.from(notUnderstood.join('\n'));
  const reason = `lines not understood: ${notUnderstood.length}${cause ? ` (${cause})` : ''}`;
  return { record: { ...marked, value }, reason };
}

import { Injectable } from '@nestjs/common';
import { CursorError, decodeCursor, encodeCursor } from '@mailtrail/database';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { Log } from '@mailtrail/stream';
import { z } from 'zod';

export const STAGES = ['ingest', 'projector', 'suppression'] as const;
const TOPIC_OF = { ingest: TOPICS.raw, projector: TOPICS.observations, suppression: TOPICS.events };

export interface Progress {
  /** The service that has yet to get through the input; null once it can all be queried. */
  waiting_for: (typeof STAGES)[number] | null;
  cursor: string | null;
}

const markSchema = z.object({ stage: z.enum(STAGES), ends: z.record(z.string(), z.number()) });

/**
 * Tells when all that was accepted before some moment can be queried. A service publishes before it
 * commits, so once one has passed its mark, the end of the next topic is the mark for the next. The
 * marks stand still while more input arrives, so the wait ends on a busy server too.
 */
@Injectable()
export class PipelineProgress {
  constructor(private readonly log: Log) {}

  /** Call with no cursor to fix the moment, and then with each answer's cursor. */
  async check(cursor?: string): Promise<Progress> {
    const mark = cursor === undefined ? undefined : decodeCursor(markSchema, cursor);
    if (cursor !== undefined && !mark) throw new CursorError('cursor');
    for (const stage of STAGES.slice(mark ? STAGES.indexOf(mark.stage) : 0)) {
      const positions = await this.log.positions(GROUPS[stage], TOPIC_OF[stage]);
      const ends =
        mark?.stage === stage
          ? mark.ends
          : Object.fromEntries(
              positions.filter((p) => p.next < p.end).map((p) => [p.partition, p.end]),
            );
      if (positions.some(({ partition, next }) => next < (ends[partition] ?? 0))) {
        return { waiting_for: stage, cursor: encodeCursor({ stage, ends }) };
      }
    }
    return { waiting_for: null, cursor: null };
  }
}

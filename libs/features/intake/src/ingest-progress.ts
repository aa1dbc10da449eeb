import { Injectable } from '@nestjs/common';
import { CursorError, decodeCursor, encodeCursor } from '@mailtrail/database';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { Stream, PipelineProgress, type ProgressMark } from '@mailtrail/stream';
import { z } from 'zod';

export const INGEST_STAGES = ['ingest', 'projector', 'suppression'] as const;
const TOPIC_OF = { ingest: TOPICS.raw, projector: TOPICS.observations, suppression: TOPICS.events };

export interface IngestStatus {
  /** The service that has yet to get through the input; null once it can all be queried. */
  waiting_for: (typeof INGEST_STAGES)[number] | null;
  cursor: string | null;
}

const cursorSchema = z.object({
  stage: z.enum(INGEST_STAGES),
  ends: z.record(z.string(), z.number()),
});

/** Tells a caller, who keeps a cursor between its questions, when its input can be queried. */
@Injectable()
export class IngestProgress {
  private readonly pipeline: PipelineProgress;

  constructor(stream: Stream) {
    const stages = INGEST_STAGES.map((name) => ({ group: GROUPS[name], topic: TOPIC_OF[name] }));
    this.pipeline = new PipelineProgress(stream, stages);
  }

  /** Call with no cursor to fix the moment, and then with each answer's cursor. */
  async check(cursor?: string): Promise<IngestStatus> {
    const mark = await this.pipeline.check(cursor === undefined ? undefined : markIn(cursor));
    const stage = mark && INGEST_STAGES[mark.stage];
    if (!stage) return { waiting_for: null, cursor: null };
    return { waiting_for: stage, cursor: encodeCursor({ stage, ends: mark.ends }) };
  }
}

function markIn(cursor: string): ProgressMark {
  const given = decodeCursor(cursorSchema, cursor);
  if (!given) throw new CursorError('cursor');
  return { stage: INGEST_STAGES.indexOf(given.stage), ends: given.ends };
}

import { Injectable } from '@nestjs/common';
import { CursorError, decodeCursor, encodeCursor } from '@mailtrail/database';
import { GROUPS, TOPICS } from '@mailtrail/events';
import { Stream, PipelineProgress, type ProgressMark } from '@mailtrail/stream';
import { z } from 'zod';

export const INGEST_STAGES = ['ingest', 'projector', 'suppression'] as const;

/** The suppression service has two groups, and callers hear of both under its one name. */
const STEPS = [
  { stage: 'ingest', group: GROUPS.ingest, topic: TOPICS.raw },
  { stage: 'projector', group: GROUPS.projector, topic: TOPICS.observations },
  { stage: 'suppression', group: GROUPS.suppression, topic: TOPICS.events },
  { stage: 'suppression', group: GROUPS.suppressionCorrections, topic: TOPICS.corrections },
] as const;

export interface IngestStatus {
  /** The service that has yet to get through the input; null once it can all be queried. */
  waiting_for: (typeof INGEST_STAGES)[number] | null;
  cursor: string | null;
}

const cursorSchema = z.object({
  stage: z.enum(INGEST_STAGES),
  ends: z.record(z.string(), z.number()),
  is_corrections: z.boolean().optional(),
});

/** Tells a caller, who keeps a cursor between its questions, when its input can be queried. */
@Injectable()
export class IngestProgress {
  constructor(private readonly stream: Stream) {}

  /** Call with no cursor to fix the moment, and then with each answer's cursor. */
  async check(cursor?: string, workspaceId?: string): Promise<IngestStatus> {
    const pipeline = new PipelineProgress(this.stream, STEPS, workspaceId);
    const mark = await pipeline.check(cursor === undefined ? undefined : markIn(cursor));
    const step = mark && STEPS[mark.stage];
    if (!step) return { waiting_for: null, cursor: null };
    const { stage, topic } = step;
    const is_corrections = topic === TOPICS.corrections || undefined;
    return { waiting_for: stage, cursor: encodeCursor({ stage, ends: mark.ends, is_corrections }) };
  }
}

function markIn(cursor: string): ProgressMark {
  const given = decodeCursor(cursorSchema, cursor);
  if (!given) throw new CursorError('cursor');
  const stage = STEPS.findIndex((step) =>
    given.is_corrections ? step.topic === TOPICS.corrections : step.stage === given.stage,
  );
  return { stage, ends: given.ends };
}

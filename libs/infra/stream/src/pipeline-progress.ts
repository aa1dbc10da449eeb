import { setTimeout as sleep } from 'node:timers/promises';
import type { Stream } from './stream';

const POLL_INTERVAL = 100;
const LONGEST_PAUSE = 2000;

/** A consumer group, on one of its topics. */
export interface PipelineStage {
  group: string;
  topic: string;
}

/** What is still awaited: that one stage, by its index, reaches these offsets, by partition. */
export interface ProgressMark {
  stage: number;
  ends: Record<string, number>;
}

/**
 * Tells when some stages, in pipeline order, have got through all that was published before some
 * moment. A service publishes before it commits, so once one has passed its mark, the end of the
 * next topic is the mark for the next. The marks stand still while more input arrives, so the wait
 * ends on a busy server too.
 */
export class PipelineProgress {
  constructor(
    private readonly stream: Stream,
    private readonly stages: readonly PipelineStage[],
    /** With one, other workspaces' records need not be waited for. */
    private readonly workspaceId?: string,
  ) {}

  /** Call with no mark to fix the moment, and then with each answer. Gives nothing at the end. */
  async check(mark?: ProgressMark): Promise<ProgressMark | undefined> {
    for (const [stage, { group, topic }] of this.stages.entries()) {
      if (mark && stage < mark.stage) continue;
      const behind = (await this.stream.positions(group, topic, this.workspaceId)).filter(
        ({ next, end }) => next < end,
      );
      const ends =
        mark?.stage === stage
          ? mark.ends
          : Object.fromEntries(behind.map(({ partition, end }) => [partition, end]));
      if (behind.some(({ partition, next }) => next < (ends[partition] ?? 0)))
        return { stage, ends };
    }
    return undefined;
  }

  /** Waits for all that is published by now. `onWait` is told of each group that is waited for. */
  async wait(signal: AbortSignal, onWait: (group: string) => Promise<void>): Promise<void> {
    let mark = await this.check();
    while (mark) {
      const { stage } = mark;
      await onWait((this.stages[stage] as PipelineStage).group);
      for (let round = 1; mark?.stage === stage; round++) {
        await sleep(Math.min(round * POLL_INTERVAL, LONGEST_PAUSE), undefined, { signal });
        mark = await this.check(mark);
      }
    }
  }
}

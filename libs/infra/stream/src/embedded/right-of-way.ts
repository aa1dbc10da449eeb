import { Doorbell } from '../doorbell';
import { COMMON_LANE } from './backlog';

/** For so long after another workspace was last heard of, bulk work goes in small steps. */
const SHARED_FOR = 60_000;
/** The longest that a step stands back, and so the most that small work which hangs can cost it. */
const LONGEST_WAIT = 250;

/**
 * All services share one thread here, and each query of a small job waits for whatever runs on it.
 * So while several workspaces are active, bulk work takes one step at a time, and lets the others'
 * small work go first. It stands back for no longer than it has worked, so it cannot be starved.
 */
export class RightOfWay {
  /** The last two workspaces that were heard of, the latest first. */
  private heard: { workspaceId: string; at: number }[] = [];
  private readonly underWay = new Set<string[]>();
  private readonly ended = new Doorbell();
  private lastStep: Promise<unknown> = Promise.resolve();
  private patience = LONGEST_WAIT;

  isShared(lane: string): boolean {
    const other = this.heard.find(({ workspaceId }) => workspaceId !== lane);
    return other !== undefined && performance.now() - other.at < SHARED_FOR;
  }

  /** Notes that small work has begun. Call the result when it has ended. */
  beginSmall(lanes: string[]): () => void {
    for (const lane of lanes) this.hear(lane);
    this.underWay.add(lanes);
    return () => {
      this.underWay.delete(lanes);
      this.ended.ring();
    };
  }

  async bulk(lane: string, step: () => Promise<void>): Promise<void> {
    this.hear(lane);
    if (!this.isShared(lane)) return step();

    const turn = this.lastStep.then(() => this.standBack(lane));
    const stepping = turn.then(async () => {
      const start = performance.now();
      await step();
      this.patience = Math.min(this.patience + performance.now() - start, LONGEST_WAIT);
    });
    this.lastStep = turn.then(() => endOrOverrun(stepping));
    return stepping;
  }

  private async standBack(lane: string): Promise<void> {
    const isWanted = (): boolean =>
      [...this.underWay].some((lanes) => lanes.some((each) => each !== lane));
    while (this.patience > 0 && isWanted()) {
      const start = performance.now();
      await this.ended.wait(this.patience);
      this.patience -= performance.now() - start;
    }
  }

  private hear(workspaceId: string): void {
    if (workspaceId === COMMON_LANE) return;
    const other = this.heard.find((each) => each.workspaceId !== workspaceId);
    this.heard = [{ workspaceId, at: performance.now() }, ...(other ? [other] : [])];
  }
}

/** A step that waits for a lock must not hold up the other consumers. */
function endOrOverrun(step: Promise<void>): Promise<void> {
  const bell = new Doorbell();
  const ring = (): void => bell.ring();
  step.then(ring, ring);
  return bell.wait(LONGEST_WAIT);
}

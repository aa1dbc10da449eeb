import { Injectable } from '@nestjs/common';
import { currentEra, Database, type Era } from '@mailtrail/database';
import { GROUPS, messageOf, OutageError, timeOf, TOPICS } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { Logger, shared, within } from '@mailtrail/platform';
import { PipelineProgress, Stream, type ProgressMark } from '@mailtrail/stream';

/** How often a queue that holds mail back should ask again. No restore is over as quickly. */
export const HOLD_INTERVAL = 500;
/** Mail that is not held waits no longer than this for the stream's answer. */
const PATIENCE = 50;
const WORTH_A_WARNING = 10_000;

/** How far the look into one era of the database has come. */
interface Review {
  era: Era;
  startedAt: number;
  /** When the latest restore was noticed: 0 if there was none, and nothing until that is known. */
  restoredAt?: number;
  mark?: ProgressMark;
  isOver?: boolean;
  isReported?: boolean;
}

export interface EarlierEnding {
  /** Whether a server took the mail. If not, it was refused or withdrawn. */
  wasTaken: boolean;
  /** Under which Message-ID and from whom it went. */
  messageId?: string;
  from?: string;
}

/**
 * A restore brings back queued mail that has been sent since. Kafka still has its outcome. So when
 * the database begins an era, older mail is held until the stream shows that this was no restore, or
 * history has caught up. Each such mail is then looked up in history before it is sent.
 */
@Injectable()
export class RestoredMail {
  private readonly projection: PipelineProgress;
  private readonly stepOnce = shared(() => this.step());
  private review?: Review;
  private askedAt = -Infinity;

  constructor(
    private readonly database: Database,
    private readonly stream: Stream,
    private readonly history: HistoryStore,
    private readonly logger: Logger,
  ) {
    const stage = { group: GROUPS.projector, topic: TOPICS.observations };
    this.projection = new PipelineProgress(stream, [stage]);
  }

  /** Mail that was accepted before this time must not be claimed for now. Nothing, if all may be. */
  async heldBefore(): Promise<number | undefined> {
    const now = performance.now();
    if (!this.review || now - this.askedAt >= HOLD_INTERVAL) {
      const era = await currentEra(this.database);
      if (era.beganAt !== this.review?.era.beganAt) this.review = { era, startedAt: now };
      this.askedAt = now;
      if (!this.review.isOver) await within(PATIENCE, this.stepOnce());
    }
    const { isOver, era, restoredAt } = this.review;
    if (isOver) return undefined;
    // A restore in an earlier era is no reason to hold what was accepted since.
    return restoredAt ? Math.min(era.beganAt, restoredAt) : era.beganAt;
  }

  /** What became of a recipient's mail in the time that a restore has undone, if it ended there. */
  async earlierEnding(
    workspaceId: string,
    emailId: string,
    recipient: string,
  ): Promise<EarlierEnding | undefined> {
    if (timeOf(emailId) >= (this.review?.restoredAt ?? 0)) return undefined;
    const { data } = await this.history.listRecipients({ workspaceId }, emailId, {
      recipient,
      limit: 1,
    });
    const outcome = data[0]?.path[0]?.outcome;
    if (outcome === 'bounced' || outcome === 'rejected') return { wasTaken: false };
    if (outcome !== 'delivered' && outcome !== 'handed_on') return undefined;
    const [message] = await this.history.getMessages({ workspaceId }, [emailId]);
    const messageId = message?.message_id_header ?? undefined;
    return { wasTaken: true, messageId, from: message?.from.email };
  }

  private async step(): Promise<void> {
    const review = this.review as Review;
    try {
      if (review.restoredAt === undefined) {
        const noticed = await this.stream.lastRestore();
        review.restoredAt = Math.max(review.era.restoredAt, noticed ? Date.parse(noticed) : 0);
      }
      if (review.restoredAt > 0) review.mark = await this.projection.check(review.mark);
      review.isOver = !review.mark;
      if (review.mark) this.report(review, 'the projector has caught up after a restore');
    } catch (error) {
      if (!(error instanceof OutageError))
        this.logger.error({ err: error }, 'looking for a restore failed');
      this.report(review, `it is known whether that was a restore (${messageOf(error)})`);
    }
  }

  private report(review: Review, awaited: string): void {
    if (review.isReported || performance.now() - review.startedAt < WORTH_A_WARNING) return;
    review.isReported = true;
    this.logger.warn(
      `any mail that was queued before PostgreSQL last started is held until ${awaited}`,
    );
  }
}

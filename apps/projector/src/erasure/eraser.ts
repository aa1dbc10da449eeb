import { Inject, Injectable } from '@nestjs/common';
import { eraseFromAudit } from '@mailtrail/audit';
import { Database, LOCKS, SecretBox, SessionLock } from '@mailtrail/database';
import { eraseFromDeadLetters } from '@mailtrail/dead-letters';
import { PendingErasures } from '@mailtrail/erasures';
import type { ErasureBatch } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { eraseFromIntake } from '@mailtrail/intake';
import { eraseFromLabels } from '@mailtrail/labels';
import { eraseFromOutreach } from '@mailtrail/outreach';
import { Chores, Logger, SETTINGS, stagesOf } from '@mailtrail/platform';
import {
  drainObservationOutbox,
  eraseFromObservationOutbox,
  eraseFromSending,
} from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { dropConsumed, Stream, PipelineProgress } from '@mailtrail/stream';
import { eraseFromSuppressions } from '@mailtrail/suppressions';
import { eraseFromWebhooks } from '@mailtrail/webhooks';
import { eraseFromAnswers } from '@mailtrail/workspaces';

type Step = (database: Database, batch: ErasureBatch) => Promise<void>;

/** Carries out erasures, one batch at a time in the cluster. Each step is safe to repeat after a crash. */
@Injectable()
export class Eraser extends Chores {
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly stream: Stream,
    private readonly secrets: SecretBox,
    @Inject(SETTINGS) private readonly settings: Settings,
    logger: Logger,
  ) {
    super(logger);
    this.repeat({ name: 'erasure', interval: 2500, retryInterval: 5000 }, () => this.turn());
  }

  override onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    return super.onModuleDestroy();
  }

  private async turn(): Promise<boolean> {
    const { database, secrets } = this;
    if (!(await PendingErasures.exist(database))) return false;
    const lock = await SessionLock.acquire(database, LOCKS.erasure);
    if (!lock) return false;
    try {
      const erasures = await PendingErasures.next(database, secrets);
      if (erasures) await this.carryOut(erasures);
      return true;
    } catch (error) {
      if (this.stopping.signal.aborted) return false;
      throw error;
    } finally {
      await lock.release();
    }
  }

  private async carryOut(erasures: PendingErasures): Promise<void> {
    const { database, stream, secrets, settings } = this;
    const { signal } = this.stopping;
    const pipeline = new PipelineProgress(stream, stagesOf(settings));
    const drain = async (): Promise<void> => {
      await pipeline.wait(signal, (group) => erasures.waitFor(group));
      await erasures.waitFor(null);
    };
    const run = async (...steps: Step[]): Promise<void> => {
      for (const step of steps) {
        signal.throwIfAborted();
        await step(database, erasures.batch);
        await erasures.storeCounts();
      }
    };

    // A bounce or a complaint that is on its way must still reach the suppression list.
    while (await drainObservationOutbox(database, stream, signal)) signal.throwIfAborted();
    await drain();
    await erasures.takeEffect();
    // First the tables that feed the topics, and once those have drained, the tables that they feed.
    await run(
      eraseFromSending,
      eraseFromOutreach,
      eraseFromObservationOutbox,
      eraseFromSuppressions,
    );
    await drain();
    await run(
      eraseFromIntake,
      eraseFromLabels,
      (_, batch) => this.history.erase(batch),
      eraseFromSuppressions,
      eraseFromWebhooks,
      eraseFromAudit,
      (...given) => eraseFromDeadLetters(...given, settings),
      (...given) => eraseFromAnswers(...given, secrets),
    );
    await dropConsumed(database);
    await erasures.complete();
  }
}

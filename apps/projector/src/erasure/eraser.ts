import { Inject, Injectable } from '@nestjs/common';
import { Database, LOCKS, SecretBox, SessionLock } from '@mailtrail/database';
import { eraseFromDeadLetters } from '@mailtrail/dead-letters';
import { PendingErasure } from '@mailtrail/erasures';
import type { ErasedAddress } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { eraseFromIntake } from '@mailtrail/intake';
import { eraseFromOutreach } from '@mailtrail/outreach';
import { Chores, Logger, SETTINGS, stagesOf } from '@mailtrail/platform';
import { eraseFromObservationOutbox, eraseFromSending } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { dropConsumed, Stream, PipelineProgress } from '@mailtrail/stream';
import { eraseFromSuppressions } from '@mailtrail/suppressions';
import { eraseFromWebhooks } from '@mailtrail/webhooks';
import { eraseFromAnswers } from '@mailtrail/workspaces';

type Step = (database: Database, address: ErasedAddress) => Promise<number>;

/** Carries out erasures, one at a time in the cluster. Each step is safe to repeat after a crash. */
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
    if (!(await PendingErasure.oldest(database, secrets))) return false;
    const lock = await SessionLock.acquire(database, LOCKS.erasure);
    if (!lock) return false;
    try {
      // Another copy may have finished that one meanwhile.
      const erasure = await PendingErasure.oldest(database, secrets);
      if (erasure) await this.carryOut(erasure);
      return true;
    } catch (error) {
      if (this.stopping.signal.aborted) return false;
      throw error;
    } finally {
      await lock.release();
    }
  }

  private async carryOut(erasure: PendingErasure): Promise<void> {
    const { database, stream, secrets, settings } = this;
    const { signal } = this.stopping;
    const pipeline = new PipelineProgress(stream, stagesOf(settings));
    const drain = async (): Promise<void> => {
      await pipeline.wait(signal, (group) => erasure.waitsFor(group));
      await erasure.waitsFor(null);
    };
    const run = async (...steps: Step[]): Promise<void> => {
      for (const step of steps) {
        signal.throwIfAborted();
        await erasure.count(await step(database, erasure.address));
      }
    };

    // A bounce or a complaint that is on its way must still reach the suppression list.
    await drain();
    await erasure.takeEffect();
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
      (_, address) => this.history.erase(address),
      eraseFromSuppressions,
      eraseFromWebhooks,
      (...given) => eraseFromDeadLetters(...given, settings),
      (...given) => eraseFromAnswers(...given, secrets),
    );
    await dropConsumed(database);
    await erasure.complete();
  }
}

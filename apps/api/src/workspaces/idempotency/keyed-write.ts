import type { UnitOfWork } from '@mailtrail/database';
import { HOLD, type AnswerStore, type Holder, type StoredAnswer } from '@mailtrail/workspaces';

type Answer = Omit<StoredAnswer, 'body'> & { body: unknown };

/** A request that holds its Idempotency-Key, from the claim until its answer is stored. */
export class KeyedWrite {
  private readonly renewal: NodeJS.Timeout;
  private renewing?: Promise<unknown>;

  /** With a `unit`, the work and the answer commit together or not at all. */
  constructor(
    private readonly store: AnswerStore,
    private readonly holder: Holder,
    private readonly fingerprint: () => Buffer | undefined,
    private readonly unit?: UnitOfWork,
  ) {
    this.renewal = setInterval(() => this.renew(), HOLD / 4).unref();
  }

  run<T>(work: () => T): T {
    return this.unit ? this.unit.run(work) : work();
  }

  /** Answers false if the key has passed to a repeat, and the work was undone for that reason. */
  async end(answer: Answer): Promise<boolean> {
    clearInterval(this.renewal);
    if (answer.status >= 500) return this.giveUp().then(() => true);
    try {
      const isHeld = await this.run(() => this.settle(answer));
      if (!this.unit) return true;
      await (isHeld ? this.unit.commit() : this.unit.rollBack());
      return isHeld;
    } catch (error) {
      await this.giveUp();
      throw error;
    }
  }

  private async settle({ body, ...head }: Answer): Promise<boolean> {
    const fingerprint = this.fingerprint();
    // Like a 5xx, a 429 invites a retry, which must not get the same answer for a day.
    if (fingerprint && typeof body === 'string' && head.status !== 429) {
      return this.store.keep(this.holder, fingerprint, { ...head, body });
    }
    await this.store.release(this.holder);
    return true;
  }

  /** A key whose COMMIT only seemed to fail has its answer, and so is not released. */
  private async giveUp(): Promise<void> {
    await this.unit?.rollBack();
    // The hold runs out by itself otherwise.
    await this.store.release(this.holder).catch(() => undefined);
  }

  /** One at a time, so that a slow database gets no pile of them. */
  private renew(): void {
    this.renewing ??= this.store
      .renew(this.holder)
      .catch(() => undefined)
      .finally(() => (this.renewing = undefined));
  }
}

import { randomInt } from 'node:crypto';
import { LOCKS, SessionLock, type Database } from '@mailtrail/database';

/** On a row, it marks a claim that its process left behind at a stop. */
export const NOBODY = 0;

/**
 * This process's name on the queue rows that it works on. The name is the key of an advisory lock
 * that goes with the process, so the others can tell that it may have died. The lock takes up a
 * connection, so a service's runners share one, and it is held only while one of them needs it.
 */
export class Claimant {
  key = NOBODY;
  private lock?: SessionLock;
  private readonly users = new Set<object>();
  private lastChange: Promise<unknown> = Promise.resolve();

  constructor(private readonly database: Database) {}

  /** From when this resolves until `user` leaves, the key stays the same. */
  join(user: object): Promise<void> {
    this.users.add(user);
    return this.inTurn(async () => {
      while (!this.lock) {
        const key = randomInt(1, 2 ** 31);
        this.lock = await SessionLock.acquire(this.database, LOCKS.claimant, key);
        if (this.lock) this.key = key;
      }
    });
  }

  leave(user: object): Promise<void> {
    this.users.delete(user);
    return this.inTurn(async () => {
      const { lock } = this;
      if (!lock || this.users.size > 0) return;
      this.lock = undefined;
      this.key = NOBODY;
      await lock.release();
    });
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const changed = this.lastChange.then(change);
    this.lastChange = changed.catch(() => undefined);
    return changed;
  }
}

import type { Database, Session } from './database';

/** The first key of each kind of advisory lock, so that no two kinds can collide. */
export const LOCKS = {
  migration: 0x6d74_01,
  dataFolder: 0x6d74_02,
  embeddedStream: 0x6d74_03,
  correlation: 0x6d74_04,
  claimant: 0x6d74_05,
  endpointCount: 0x6d74_10,
  periods: 0x6d74_20,
  retention: 0x6d74_21,
  recount: 0x6d74_22,
  erasure: 0x6d74_23,
  catchUp: 0x6d74_24,
  people: 0x6d74_30,
  identityCount: 0x6d74_70,
  relayCount: 0x6d74_80,
  labelSamples: 0x6d74_35,
} as const;

const CHECK_INTERVAL = 2000;
const RETAKE_INTERVAL = 200;

/**
 * An advisory lock held for as long as this process lives. PostgreSQL frees it the moment the
 * process dies, so there is no stale lock to clear. A lost connection frees it too, until it is
 * taken again, so a lock that is missing does not prove that its owner is dead.
 */
export class SessionLock {
  /** Whether another process took the lock while this one had lost its connection. */
  isTakenOver = false;
  private session?: Session;
  /** The server's process that held the lock last. It can outlive its connection for a while. */
  private backend?: number;
  private timer?: NodeJS.Timeout;
  private checking: Promise<void> = Promise.resolve();

  private constructor(
    private readonly database: Database,
    private readonly keys: [number, number],
  ) {}

  /** Gives nothing if another process holds the lock. */
  static async acquire(
    database: Database,
    kind: number,
    key = 0,
  ): Promise<SessionLock | undefined> {
    const lock = new SessionLock(database, [kind, key]);
    if (!(await lock.take())) return undefined;
    lock.checkLater();
    return lock;
  }

  async release(): Promise<void> {
    await this.checking;
    clearTimeout(this.timer);
    await this.session
      ?.query('SELECT pg_advisory_unlock($1, $2)', this.keys)
      .catch(() => undefined);
    await this.drop();
  }

  private async take(): Promise<boolean> {
    this.session = this.database.session();
    let isTaken = false;
    try {
      const [row] = await this.session.query<{ taken: boolean; pid: number }>(
        'SELECT pg_try_advisory_lock($1, $2) AS taken, pg_backend_pid() AS pid',
        this.keys,
      );
      isTaken = row?.taken === true;
      if (isTaken) this.backend = row?.pid;
      this.isTakenOver = !isTaken && (await this.isHeldByAnother(this.session));
      return isTaken;
    } finally {
      if (!isTaken) await this.drop();
    }
  }

  private async isHeldByAnother(session: Session): Promise<boolean> {
    if (this.backend === undefined) return false;
    const holders = await session.query(
      `SELECT FROM pg_locks JOIN pg_database ON pg_database.oid = database
       WHERE locktype = 'advisory' AND (classid, objid) = ($1, $2) AND pid <> $3
         AND datname = current_database()`,
      [...this.keys, this.backend],
    );
    return holders.length > 0;
  }

  private checkLater(): void {
    const check = (): void => {
      this.checking = this.keep().then(() => this.checkLater());
    };
    this.timer = setTimeout(check, this.session ? CHECK_INTERVAL : RETAKE_INTERVAL).unref();
  }

  private async keep(): Promise<void> {
    try {
      await (this.session ? this.session.query('SELECT') : this.take());
    } catch {
      // Whatever failed, the lock is in doubt, and the next check takes it again.
      await this.drop();
    }
  }

  private async drop(): Promise<void> {
    await this.session?.release();
    this.session = undefined;
  }
}

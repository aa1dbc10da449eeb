import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, OutageError } from '@mailtrail/events';
import { Database } from '../database';
import { LOCKS, SessionLock } from '../session-lock';
import { PostgresCluster } from './cluster';
import { freePort } from './free-port';

const POLL_INTERVAL = 25;

export interface PostgresServer {
  url: string;
  stop(): Promise<void>;
}

/**
 * Runs the PostgreSQL of a data folder. A server left behind by a killed process is replaced. One
 * that a living process runs is shared if `share` is set, and is an error otherwise.
 */
export async function startEmbeddedPostgres(
  dataDir: string,
  { share = false } = {},
): Promise<PostgresServer> {
  const cluster = new PostgresCluster(dataDir);
  const running = cluster.running();
  if (running) {
    const url = cluster.urlAt(running.port);
    const isThere = (): boolean => cluster.running()?.pid === running.pid;
    if (await isInUse(url, isThere)) {
      if (share) return { url, stop: () => Promise.resolve() };
      throw new InputError(
        `another mailtrail is using ${dataDir}; stop it, or choose another folder with --data-dir`,
      );
    }
    if (isThere()) process.kill(running.pid, 'SIGINT');
    while (isThere()) await sleep(POLL_INTERVAL);
  }
  return new Supervisor(cluster, await freePort()).start();
}

async function isInUse(url: string, isThere: () => boolean): Promise<boolean> {
  const database = await connectWhile(url, isThere);
  if (!database) return false;
  try {
    const lock = await SessionLock.acquire(database, LOCKS.dataFolder);
    await lock?.release();
    return lock === undefined;
  } finally {
    await database.close();
  }
}

/** A server takes no connections while it starts or recovers. */
async function connectWhile(url: string, isAlive: () => boolean): Promise<Database | undefined> {
  while (isAlive()) {
    try {
      return await Database.connect(url, 1);
    } catch (error) {
      if (!(error instanceof OutageError)) throw error;
      await sleep(POLL_INTERVAL);
    }
  }
  return undefined;
}

/** Keeps one server running, and marks it as in use, until it is told to stop. */
class Supervisor implements PostgresServer {
  readonly url: string;
  private child?: ChildProcess;
  private database?: Database;
  private lock?: SessionLock;
  private watch?: NodeJS.Timeout;

  constructor(
    private readonly cluster: PostgresCluster,
    private readonly port: number,
  ) {
    this.url = cluster.urlAt(port);
  }

  async start(): Promise<this> {
    this.spawn();
    process.once('exit', this.interrupt);
    this.database = await connectWhile(this.url, () => this.child !== undefined);
    if (!this.database) {
      process.off('exit', this.interrupt);
      const log = fs.readFileSync(this.cluster.logFile, 'utf8');
      const cause = log.match(/(?<=FATAL: +)\S.*/g)?.at(-1) ?? 'it exited';
      throw new InputError(
        `the embedded PostgreSQL did not start: ${cause}; see ${this.cluster.logFile}`,
      );
    }
    this.lock = await SessionLock.acquire(this.database, LOCKS.dataFolder);
    this.watch = setInterval(() => {
      if (!this.child && !this.cluster.running()) this.spawn();
    }, 1000).unref();
    return this;
  }

  async stop(): Promise<void> {
    clearInterval(this.watch);
    await this.lock?.release();
    await this.database?.close();
    const exited = this.child && once(this.child, 'exit');
    this.interrupt();
    await exited;
    process.off('exit', this.interrupt);
  }

  /** SIGINT is PostgreSQL's fast shutdown: it ends the sessions and writes a checkpoint. */
  private readonly interrupt = (): void => {
    this.child?.kill('SIGINT');
  };

  private spawn(): void {
    const gone = (): void => {
      this.child = undefined;
    };
    this.child = this.cluster.spawn(this.port).once('exit', gone).once('error', gone);
  }
}

import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf, OutageError } from '@mailtrail/events';
import { Database } from '../database';
import { LOCKS, SessionLock } from '../session-lock';
import { PostgresCluster } from './cluster';
import { freePort } from './free-port';
import { lowDisk } from './low-disk';

const POLL_INTERVAL = 25;
/** A start that takes longer than this is reported, and then again at the interval. */
const PATIENCE = 3000;
const REMINDER_INTERVAL = 30_000;

export interface PostgresServer {
  url: string;
  stop(): Promise<void>;
}

/** For a server that is slow to take connections. */
interface Waiting {
  warn?: (message: string) => void;
  signal?: AbortSignal;
}

/**
 * Runs the PostgreSQL of a data folder. A server left behind by a killed process is replaced. One
 * that a living process runs is shared if `share` is set, and is an error otherwise.
 */
export async function startEmbeddedPostgres(
  dataDir: string,
  { share = false, ...waiting }: Waiting & { share?: boolean } = {},
): Promise<PostgresServer> {
  const cluster = new PostgresCluster(dataDir);
  const shortage = lowDisk(dataDir);
  if (shortage) waiting.warn?.(`${shortage}; when it is full, nothing more can be stored`);
  const url = await stopUnlessInUse(cluster, waiting);
  if (url === undefined) return new Supervisor(cluster, await freePort()).start(waiting);
  if (share) return { url, stop: () => Promise.resolve() };
  throw inUse(dataDir);
}

/** Sees to it that no server runs on a data folder, or fails if a living process is using it. */
export async function vacate(dataDir: string, waiting: Waiting): Promise<void> {
  if (!PostgresCluster.existsIn(dataDir)) return;
  if (await stopUnlessInUse(new PostgresCluster(dataDir), waiting)) throw inUse(dataDir);
}

function inUse(dataDir: string): InputError {
  return new InputError(
    `another mailtrail is using ${dataDir}; stop it, or choose another folder with --data-dir`,
  );
}

/** Gives the URL of the server that it has left running, if there is one. */
async function stopUnlessInUse(
  cluster: PostgresCluster,
  waiting: Waiting,
): Promise<string | undefined> {
  const running = cluster.running();
  if (!running) return undefined;
  const isThere = (): boolean => cluster.running()?.pid === running.pid;
  const database = await connectWhile(cluster, running.port, isThere, waiting);
  try {
    const lock = database && (await SessionLock.acquire(database, LOCKS.dataFolder));
    if (database && !lock) return cluster.urlAt(running.port);
    await lock?.release();
  } finally {
    await database?.close();
  }
  if (isThere()) process.kill(running.pid, 'SIGINT');
  while (isThere()) await sleep(POLL_INTERVAL);
  return undefined;
}

/** A server takes no connections while it starts or recovers. On a full disk, it may never. */
async function connectWhile(
  cluster: PostgresCluster,
  port: number,
  isAlive: () => boolean,
  { warn, signal }: Waiting,
): Promise<Database | undefined> {
  let speaksAt = Date.now() + PATIENCE;
  while (isAlive()) {
    try {
      return await Database.connect(cluster.urlAt(port), 1);
    } catch (error) {
      if (!(error instanceof OutageError)) throw error;
      if (Date.now() >= speaksAt) {
        warn?.(`waiting for the embedded PostgreSQL: ${explain(cluster, messageOf(error.cause))}`);
        speaksAt = Date.now() + REMINDER_INTERVAL;
      }
      await sleep(POLL_INTERVAL, undefined, { signal });
    }
  }
  return undefined;
}

/** A full disk may have kept the cause out of the server's log. */
function explain({ dataDir, logFile }: PostgresCluster, cause: string): string {
  return [cause, lowDisk(dataDir) ?? [], `see ${logFile}`].flat().join('; ');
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

  async start(waiting: Waiting): Promise<this> {
    this.spawn();
    process.once('exit', this.interrupt);
    try {
      this.database = await connectWhile(this.cluster, this.port, () => !!this.child, waiting);
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (!this.database) {
      process.off('exit', this.interrupt);
      const log = fs.readFileSync(this.cluster.logFile, 'utf8');
      const cause = log.match(/(?<=FATAL: +)\S.*/g)?.at(-1) ?? 'it exited';
      throw new InputError(
        `the embedded PostgreSQL did not start: ${explain(this.cluster, cause)}`,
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

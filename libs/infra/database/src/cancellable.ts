import { setTimeout as sleep } from 'node:timers/promises';
import type { Sql } from './database';

/** PostgreSQL drops a cancellation that comes just before its statement does, so it is repeated. */
const REPEAT_AFTER = 100;

/** The server process behind a transaction. A pid can be given out again, but not with this start. */
export interface Backend {
  pid: number;
  started: string;
}

export const OWN_BACKEND =
  'SELECT pg_backend_pid() AS pid, extract(epoch FROM transaction_timestamp())::text AS started';

/**
 * Runs `work` in an open transaction, whose statements end once `signal` aborts. It returns only
 * when no cancellation is on its way, so none can meet the connection's next user.
 */
export async function cancellable<T>(
  { pool, transaction, backend }: { pool: Sql; transaction: Sql; backend: Backend },
  signal: AbortSignal,
  work: (sql: Sql) => Promise<T>,
): Promise<T> {
  const ended = new AbortController();
  let cancelling: Promise<void> | undefined;
  const cancel = (): void => void (cancelling = keepCancelling(pool, backend, ended.signal));
  const unlessAborted = async <R>(statement: () => Promise<R>): Promise<R> => {
    signal.throwIfAborted();
    return statement();
  };

  signal.addEventListener('abort', cancel, { once: true });
  try {
    return await work({
      query: (text, parameters) => unlessAborted(() => transaction.query(text, parameters)),
      copy: (statement, input) => unlessAborted(() => transaction.copy(statement, input)),
    });
  } finally {
    signal.removeEventListener('abort', cancel);
    ended.abort();
    await cancelling;
  }
}

async function keepCancelling(pool: Sql, backend: Backend, ended: AbortSignal): Promise<void> {
  while (!ended.aborted) {
    await pool
      .query(
        `SELECT pg_cancel_backend(pid) FROM pg_stat_activity
         WHERE pid = $1 AND extract(epoch FROM xact_start) = $2`,
        [backend.pid, backend.started],
      )
      // The statement's own time limit still holds.
      .catch(() => undefined);
    await sleep(REPEAT_AFTER, undefined, { signal: ended }).catch(() => undefined);
  }
}

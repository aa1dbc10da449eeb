import type { Database } from '@mailtrail/database';
import { messageOf } from '@mailtrail/events';
import type { Stream } from '@mailtrail/stream';
import { shared } from './shared';
import type { BatchTransport } from './transport/batch-transport';
import { within } from './within';

const PROBE_TIMEOUT = 3000;

/** For each dependency and each consumer group of this process: "ok", or what ails it. */
export type Readiness = () => Promise<Record<string, string>>;

export function readinessOf(
  { database, stream }: { database: Database; stream: Stream },
  transport: BatchTransport,
): Readiness {
  const probeDatabase = probe(() => database.query('SELECT'));
  const probeStream = probe(() => stream.ping());
  return async () => {
    const [databaseState, streamState] = await Promise.all([probeDatabase(), probeStream()]);
    const groups = transport
      .problems()
      .map(([group, problem]) => [group, problem ?? 'ok'] as const);
    return { database: databaseState, log: streamState, ...Object.fromEntries(groups) };
  };
}

function probe(request: () => Promise<unknown>): () => Promise<string> {
  const ask = shared(() => request().then(() => 'ok', messageOf));
  return async () =>
    (await within(PROBE_TIMEOUT, ask())) ?? `no answer in ${PROBE_TIMEOUT / 1000} seconds`;
}

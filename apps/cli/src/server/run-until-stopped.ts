import { once } from 'node:events';
import path from 'node:path';
import {
  Database,
  freePort,
  keptSecret,
  SecretBox,
  startEmbeddedPostgres,
} from '@mailtrail/database';
import { InputError, messageOf } from '@mailtrail/events';
import {
  runServices,
  type Logger,
  type Resources,
  type RunningServices,
  type Service,
} from '@mailtrail/platform';
import { loadKafkaOptions, type Settings } from '@mailtrail/settings';
import { EmbeddedStream, KafkaStream, type Stream } from '@mailtrail/stream';
import { waitOut } from '../wait-out';
import { withCleanup, type Defer } from './cleanup';
import { prepareDatabase } from './with-database';

const DRAIN_LIMIT = 25_000;

export interface Plan {
  services: Service[];
  settings: Settings;
  logger: Logger;
  /** Runs before any request can arrive. */
  beforeListening?: (database: Database) => Promise<void>;
  onRunning: (
    running: RunningServices,
    resources: Resources,
    stopping: AbortSignal,
  ) => Promise<void> | void;
}

/** Opens what the services need, runs them until a signal comes, and closes it all again. */
export async function runUntilStopped(plan: Plan): Promise<void> {
  const { services, settings, logger } = plan;
  await checkPort(settings);
  const stopping = watchSignals(logger, settings.shutdownDelay + DRAIN_LIMIT);
  const stopped = once(stopping, 'abort');

  try {
    await withCleanup(async (defer) => {
      const resources = await openResources(plan, defer, stopping);
      await plan.beforeListening?.(resources.database);
      const running = await runServices(services, resources);
      defer(() => running.stop());
      await plan.onRunning(running, resources, stopping);
      await stopped;
    });
  } catch (error) {
    if ((error as Error).name !== 'AbortError') throw error;
  }
  // A client library may have left a timer behind, and nothing of ours is running any more.
  process.exit(0);
}

async function openResources(
  { services, settings, logger }: Plan,
  defer: Defer,
  stopping: AbortSignal,
): Promise<Resources> {
  const warn = (message: string): void => logger.warn(message);
  let url = settings.databaseUrl;
  if (!url) {
    const server = await startEmbeddedPostgres(settings.dataDir, { warn, signal: stopping });
    defer(() => server.stop());
    url = server.url;
  }
  const patiently = <T>(work: () => Promise<T>): Promise<T> => waitOut(work, warn, stopping);
  const database = await patiently(Database.connect.bind(Database, url, settings.databasePoolSize));
  defer(() => database.close());
  await patiently(() => prepareDatabase(database));

  const secrets = services.some(({ usesSecrets }) => usesSecrets)
    ? await patiently(() =>
        SecretBox.open(
          database,
          settings.secretKey ?? keptSecret(path.join(settings.dataDir, 'secret.key')),
        ),
      )
    : undefined;

  const stream = await openStream(settings, database, logger);
  defer(() => stream.close());
  return { settings, logger, database, stream, secrets };
}

function openStream(settings: Settings, database: Database, logger: Logger): Promise<Stream> {
  const options = loadKafkaOptions(settings);
  return options
    ? KafkaStream.open(options, database, logger)
    : EmbeddedStream.open(database, logger);
}

/** Asked first, so that the answer does not wait for a database to start. */
async function checkPort({ host, port }: Settings): Promise<void> {
  try {
    await freePort(port, host);
  } catch (error) {
    throw new InputError(
      (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
        ? `port ${port} on ${host} is already in use; choose another with --port`
        : `cannot listen on ${host} port ${port} (${messageOf(error)}); check --host and --port`,
    );
  }
}

/** A second signal changes nothing, since under npm one Ctrl-C arrives twice. */
function watchSignals(logger: Logger, limit: number): AbortSignal {
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());
  stopping.signal.addEventListener('abort', () => {
    logger.info('stopping');
    setTimeout(() => {
      logger.warn('stopping without draining; unfinished work resumes at the next start');
      process.exit(1);
    }, limit).unref();
  });
  return stopping.signal;
}

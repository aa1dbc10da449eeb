// The two ways to run Mailtrail. Both get the PostgreSQL of `mailtrail up`, with its settings.
import fs from 'node:fs';
import path from 'node:path';
import postgres from '../../../dist/libs/infra/database/src/index.js';
import workspaces from '../../../dist/libs/features/workspaces/src/index.js';
import { READING } from '../log/postfix-log.mjs';
import { linesOf, start, succeeds } from './programs.mjs';
import { KEY, startServer } from './server.mjs';

const SERVICES = ['api', 'ingest', 'projector', 'suppression', 'webhooks', 'sender', 'outreach'];

export async function startPostgres(scratch) {
  const folder = scratch.path('database');
  fs.mkdirSync(folder, { recursive: true });
  const cluster = await postgres.startEmbeddedPostgres(folder);
  scratch.defer(() => cluster.stop());
  const database = await postgres.Database.connect(cluster.url);
  scratch.defer(() => database.close());
  const [{ pid }] = await database.query(
    `SELECT split_part(pg_read_file('postmaster.pid'), E'\\n', 1) AS pid`,
  );
  return { url: cluster.url, database, pid };
}

/** One process, fed over HTTP. */
export async function startEmbedded(scratch, env) {
  const { url, database, pid } = await startPostgres(scratch);
  const api = await startServer(scratch, ['up'], { MAILTRAIL_DATABASE_URL: url, ...env });
  return {
    api,
    database,
    services: { up: api },
    others: { PostgreSQL: pid },
    feed: ({ file }) =>
      api.request(`/v1/ingest?${new URLSearchParams(READING)}`, {
        method: 'POST',
        body: fs.createReadStream(file),
        duplex: 'half',
      }),
  };
}

/** One copy of each service, fed as rsyslog would: a record to a line, keyed by host. */
export async function startCluster(scratch) {
  const { url, database, pid } = await startPostgres(scratch);
  await postgres.migrate(database);
  const { id: workspaceId } = await workspaces.Workspaces.on(database).ensureDefault();
  await workspaces.ApiKeys.on(database).add(KEY, {
    workspaceId,
    name: 'benchmark',
    scopes: [...workspaces.SCOPES],
  });

  const port = await postgres.freePort();
  const launcher = path.join(import.meta.dirname, '../../kafka.mjs');
  const kafka = start(scratch, process.execPath, [
    launcher,
    '--port',
    port,
    '--dir',
    scratch.path('kafka'),
  ]);
  await linesOf(kafka)();

  const brokers = `127.0.0.1:${port}`;
  const env = {
    MAILTRAIL_DATABASE_URL: url,
    MAILTRAIL_KAFKA_BROKERS: brokers,
    MAILTRAIL_TIMEZONE: READING.timezone,
  };
  const services = Object.fromEntries(
    await Promise.all(
      SERVICES.map(async (name) => [name, await startServer(scratch, ['serve', name], env)]),
    ),
  );
  const produce = (host, ...args) =>
    start(scratch, 'kcat', [
      '-P',
      '-b',
      brokers,
      '-t',
      'mta.raw',
      '-k',
      host,
      '-X',
      'acks=all',
      ...args,
    ]);
  return {
    api: services.api,
    database,
    services,
    others: { PostgreSQL: pid, Kafka: kafka.pid },
    feed: ({ host, file }) => succeeds(produce(host, '-l', file)),
    /** Gives a function that sends a host's lines as they are logged. */
    shipper: (host) => {
      const { stdin, ended } = produce(host);
      // While it waits for input, kcat takes no notice of SIGTERM.
      scratch.defer(() => (stdin.end(), ended));
      return (lines) => stdin.write(lines.map((line) => `${line}\n`).join(''));
    },
  };
}

import { Database, freePort } from '@mailtrail/database';
import {
  ApiClient,
  runMailtrail,
  startDns,
  TestKafka,
  TestPostgres,
  TestRedis,
} from '@mailtrail/testing';
import { Dice } from './dice';
import { MailServer } from './mail-server';
import { ServiceCopy } from './service-copy';

export const SERVICES = [
  'ingest',
  'projector',
  'suppression',
  'webhooks',
  'api',
  'sender',
  'outreach',
] as const;

export interface Cluster {
  kafka: TestKafka;
  postgres: TestPostgres;
  redis: TestRedis;
  /** The sender's relay, and the server of every mailbox. */
  smtp: MailServer;
  /** The suite's own connections. */
  database: Database;
  /** By name: `ingest-1`, `ingest-2`, and so on. */
  copies: Map<string, ServiceCopy>;
  apis: ApiClient[];
  env: Record<string, string>;
}

/** Two copies of each service, all started at once on an empty database and an empty broker. */
export async function startCluster(
  seed: number,
  defer: (release: () => Promise<unknown>) => void,
): Promise<Cluster> {
  const own = <T extends { stop(): Promise<void> }>(server: T): T => {
    defer(() => server.stop());
    return server;
  };
  const redis = own(await TestRedis.start());
  const postgres = own(await TestPostgres.start());
  await allowConnections(postgres, 200);
  const smtp = own(await MailServer.start(new Dice(seed, 'mail server')));
  const dns = await startDns();
  defer(() => Promise.resolve().then(() => dns.stop()));
  const kafka = own(await TestKafka.start());
  const database = await Database.connect(postgres.url, 4);
  defer(() => database.close());

  const env = {
    MAILTRAIL_DATABASE_URL: postgres.url,
    MAILTRAIL_DATABASE_POOL_SIZE: '10',
    MAILTRAIL_KAFKA_BROKERS: kafka.address,
    MAILTRAIL_KAFKA_PARTITIONS: '4',
    MAILTRAIL_REDIS_URL: redis.url,
    MAILTRAIL_SECRET_KEY: 'a secret key that is only for the fault suite',
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1s,1s,1s,2s,2s,2s,5s,5s,5s',
    MAILTRAIL_SMTP_URL: smtp.url,
    MAILTRAIL_SEND_RETRY_DELAYS: '1s',
    MAILTRAIL_OUTREACH_RETRY_DELAY: '1s',
    MAILTRAIL_DNS_SERVERS: dns.address,
  };
  const copies = new Map<string, ServiceCopy>();
  for (const service of SERVICES) {
    for (const name of [`${service}-1`, `${service}-2`]) {
      // The name shows in pg_stat_activity, by which a fault finds a copy in mid-transaction.
      const MAILTRAIL_DATABASE_URL = `${postgres.url}?application_name=${name}`;
      const copy = new ServiceCopy(name, service, await freePort(), {
        ...env,
        MAILTRAIL_DATABASE_URL,
      });
      copies.set(name, copy);
      defer(() => copy.stop('SIGKILL'));
    }
  }
  smtp.copies = [...copies.values()].filter(({ name }) => /^(?:sender|outreach)-/.test(name));
  await Promise.all([...copies.values()].map((copy) => copy.start().then(() => copy.ready())));

  const key = (await runMailtrail(['keys', 'create'], { env })).stdout.trim();
  const apis = [...copies.values()]
    .filter(({ name }) => name.startsWith('api'))
    .map(({ url }) => new ApiClient(url, key));
  return { kafka, postgres, redis, smtp, database, copies, apis, env };
}

/** Fourteen pools do not fit in the usual 100. */
async function allowConnections(postgres: TestPostgres, count: number): Promise<void> {
  const database = await Database.connect(postgres.url, 1);
  await database.query(`ALTER SYSTEM SET max_connections = ${count}`);
  await database.close();
  await postgres.crash('SIGINT');
  await postgres.resume();
}

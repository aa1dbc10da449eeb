import { Database, freePort } from '@mailtrail/database';
import { ApiClient, runMailtrail, TestKafka, TestPostgres, TestRedis } from '@mailtrail/testing';
import { ServiceCopy } from './service-copy';

export const SERVICES = ['ingest', 'projector', 'suppression', 'webhooks', 'api'] as const;

export interface Cluster {
  kafka: TestKafka;
  postgres: TestPostgres;
  redis: TestRedis;
  /** The suite's own connections. */
  database: Database;
  /** By name: `ingest-1`, `ingest-2`, and so on. */
  copies: Map<string, ServiceCopy>;
  apis: ApiClient[];
  env: Record<string, string>;
}

/** Two copies of each service, all started at once on an empty database and an empty broker. */
export async function startCluster(
  defer: (release: () => Promise<unknown>) => void,
): Promise<Cluster> {
  const own = <T extends { stop(): Promise<void> }>(server: T): T => {
    defer(() => server.stop());
    return server;
  };
  const redis = own(await TestRedis.start());
  const postgres = own(await TestPostgres.start());
  const kafka = own(await TestKafka.start());
  const database = await Database.connect(postgres.url, 4);
  defer(() => database.close());

  const env = {
    MAILTRAIL_DATABASE_URL: postgres.url,
    // Ten pools must fit in the server's 100 connections, and few are ever full.
    MAILTRAIL_DATABASE_POOL_SIZE: '10',
    MAILTRAIL_KAFKA_BROKERS: kafka.address,
    MAILTRAIL_KAFKA_PARTITIONS: '4',
    MAILTRAIL_REDIS_URL: redis.url,
    MAILTRAIL_SECRET_KEY: 'a secret key that is only for the fault suite',
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1s,1s,1s,2s,2s,2s,5s,5s,5s',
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
  await Promise.all([...copies.values()].map((copy) => copy.start().then(() => copy.ready())));

  const key = (await runMailtrail(['keys', 'create'], { env })).stdout.trim();
  const apis = [...copies.values()]
    .filter(({ name }) => name.startsWith('api'))
    .map(({ url }) => new ApiClient(url, key));
  return { kafka, postgres, redis, database, copies, apis, env };
}

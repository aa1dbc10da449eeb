import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  startDatabase,
  startMailtrail,
  TestKafka,
  type Child,
  type TestDatabase,
} from '@mailtrail/testing';
import { ApiKeys, generateApiKey, SCOPES, Workspaces } from '@mailtrail/workspaces';

export interface Member {
  child: Child;
  /** With a key to the first workspace. */
  api: ApiClient;
}

/** PostgreSQL and Kafka, and the processes that a test runs against them. */
export class Cluster {
  /** Settings for every process that starts from now on. */
  readonly env: Record<string, string>;
  private readonly children: Child[] = [];

  private constructor(
    readonly postgres: TestDatabase,
    readonly kafka: TestKafka,
    private readonly key: string,
  ) {
    this.env = {
      MAILTRAIL_DATABASE_URL: postgres.url,
      MAILTRAIL_KAFKA_BROKERS: kafka.address,
      MAILTRAIL_SECRET_KEY: 'a secret key that is only for this test',
    };
  }

  static async start(): Promise<Cluster> {
    const [postgres, kafka] = await Promise.all([startDatabase(), TestKafka.start()]);
    const { id } = await Workspaces.on(postgres.database).ensureDefault();
    const key = generateApiKey();
    await ApiKeys.on(postgres.database).add(key, {
      workspaceId: id,
      name: 'test',
      scopes: SCOPES,
    });
    return new Cluster(postgres, kafka, key);
  }

  /** Starts `up` or `serve` on a port of its own, and waits until it is ready. */
  async run(...command: string[]): Promise<Member> {
    const port = String(await freePort());
    const child = startMailtrail([...command, '--port', port], this.env);
    this.children.push(child);
    const api = new ApiClient(`http://127.0.0.1:${port}`, this.key);
    await api.ready();
    return { child, api };
  }

  serve(...services: string[]): Promise<Member[]> {
    return Promise.all(services.map((name) => this.run('serve', name)));
  }

  async stop(): Promise<void> {
    await Promise.all(this.children.map((child) => child.stop('SIGKILL')));
    await Promise.all([this.postgres.stop(), this.kafka.stop()]);
  }
}

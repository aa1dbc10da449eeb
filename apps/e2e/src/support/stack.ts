import { api } from '@mailtrail/apps/api';
import { ingest } from '@mailtrail/apps/ingest';
import { outreach } from '@mailtrail/apps/outreach';
import { projector } from '@mailtrail/apps/projector';
import { sender } from '@mailtrail/apps/sender';
import { suppression } from '@mailtrail/apps/suppression';
import { webhooks } from '@mailtrail/apps/webhooks';
import { SecretBox } from '@mailtrail/database';
import { newId, TOPICS, type Observation } from '@mailtrail/events';
import { HistoryStore } from '@mailtrail/history';
import { runServices, type Resources, type RunningServices } from '@mailtrail/platform';
import { loadSettings } from '@mailtrail/settings';
import { EmbeddedStream, jsonRecord, type StreamRecord } from '@mailtrail/stream';
import { ApiClient, recordingLogger, startDatabase } from '@mailtrail/testing';
import {
  ApiKeys,
  FULL_SCOPES,
  generateApiKey,
  Workspaces,
  type Scope,
} from '@mailtrail/workspaces';

export interface Tenant {
  id: string;
  api: ApiClient;
  /** Another key of the same workspace. It has all scopes, unless some are named. */
  keyFor(limits: { subaccountId?: string; scopes?: readonly Scope[] }): Promise<ApiClient>;
  /** Puts observations on their topic, and waits until they can be queried. */
  observe(...observations: Observation[]): Promise<void>;
}

export interface Stack extends Resources {
  running: RunningServices;
  history: HistoryStore;
  databaseUrl: string;
  logger: ReturnType<typeof recordingLogger>;
  /** A new, empty workspace, so that tests that share a stack share nothing else. */
  tenant(scopes?: readonly Scope[]): Promise<Tenant>;
  /** The first workspace, which all of a stack's tests share. */
  firstTenant(): Promise<Tenant>;
  /** A list that grows with the records of a topic. */
  watch(topic: string): StreamRecord[];
  stop(): Promise<void>;
}

/** Every service in this process, on a real PostgreSQL and the embedded stream. */
export async function startStack(env: NodeJS.ProcessEnv = {}): Promise<Stack> {
  const postgres = await startDatabase();
  const { database } = postgres;
  const workspaces = Workspaces.on(database);
  await workspaces.ensureDefault();

  const logger = recordingLogger();
  const stream = await EmbeddedStream.open(database, logger);
  const settings = loadSettings({ MAILTRAIL_PORT: '0', MAILTRAIL_TIMEZONE: 'UTC', ...env });
  const resources = {
    settings,
    logger,
    database,
    stream,
    secrets: await SecretBox.open(database, 'test'),
  };
  const running = await runServices(
    [ingest, projector, suppression, webhooks, sender, outreach, api],
    resources,
  );
  const watchers: { stop(): Promise<void> }[] = [];

  const tenantOf = async (id: string, scopes: readonly Scope[] = FULL_SCOPES): Promise<Tenant> => {
    const keyFor: Tenant['keyFor'] = async (limits) => {
      const made = new ApiClient(running.url, generateApiKey());
      const key = { workspaceId: id, name: 'test', scopes: FULL_SCOPES, ...limits };
      await ApiKeys.on(database).add(made.key, key);
      return made;
    };
    const client = await keyFor({ scopes });
    const observe = async (...observations: Observation[]): Promise<void> => {
      await stream.publish(
        TOPICS.observations,
        observations.map((each) => jsonRecord(each.email_id, each)),
      );
      await client.settled();
    };
    return { id, api: client, keyFor, observe };
  };

  return {
    ...resources,
    running,
    history: running.app.get(HistoryStore),
    databaseUrl: postgres.url,
    tenant: async (scopes) => tenantOf((await workspaces.create(newId('req'))).id, scopes),
    firstTenant: async () => tenantOf((await workspaces.ensureDefault()).id),
    watch(topic) {
      const seen: StreamRecord[] = [];
      const handle = (records: StreamRecord[]): Promise<void> => {
        seen.push(...records);
        return Promise.resolve();
      };
      watchers.push(stream.consume({ group: newId('req'), topics: [topic], handle }));
      return seen;
    },
    async stop() {
      await Promise.all([running.stop(), ...watchers.map((watcher) => watcher.stop())]);
      await stream.close();
      await postgres.stop();
    },
  };
}

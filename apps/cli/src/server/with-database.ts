import fs from 'node:fs';
import { Database, migrate, startEmbeddedPostgres } from '@mailtrail/database';
import { InputError } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import { Workspaces } from '@mailtrail/workspaces';
import { warn } from '../output';
import { readSettings, type SettingFlags } from '../read-settings';
import { withCleanup } from './cleanup';

/** Brings a database to the state that everything else assumes, and names the migrations applied. */
export async function prepareDatabase(database: Database): Promise<string[]> {
  const applied = await migrate(database);
  await Workspaces.on(database).ensureDefault();
  return applied;
}

/** For the administration commands: the user's database, or the data folder's, running or not. */
export function withDatabase(
  flags: SettingFlags,
  work: (database: Database, context: { applied: string[]; settings: Settings }) => Promise<void>,
  { create = false } = {},
): Promise<void> {
  const settings = readSettings(flags);
  const { databaseUrl, dataDir } = settings;
  return withCleanup(async (defer) => {
    let url = databaseUrl;
    if (!url) {
      // A key made in a new folder by mistake would only puzzle its user later.
      if (!create && !fs.existsSync(dataDir)) {
        throw new InputError(
          `there is no data folder at ${dataDir}; give --data-dir, set MAILTRAIL_DATABASE_URL, or make one with "mailtrail migrate"`,
        );
      }
      const server = await startEmbeddedPostgres(dataDir, { share: true, warn });
      defer(() => server.stop());
      url = server.url;
    }
    const database = await Database.connect(url);
    defer(() => database.close());
    await work(database, { applied: await prepareDatabase(database), settings });
  });
}

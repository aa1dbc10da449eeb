import type { Database } from '@mailtrail/database';
import { InputError } from '@mailtrail/events';
import { IngestProgress, Intake, LineCounts } from '@mailtrail/intake';
import { plainLogger } from '@mailtrail/platform';
import { Relays } from '@mailtrail/relays';
import type { Settings } from '@mailtrail/settings';
import type { Stream } from '@mailtrail/stream';
import { hasEmailEndpoints } from '@mailtrail/webhooks';
import { aboutKey, ApiKeys, FULL_SCOPES, generateApiKey, Workspaces } from '@mailtrail/workspaces';
import { openInputs } from '../input/open-inputs';
import type { ReadFlags } from '../input/read-files';
import { sendPieces, type PieceReceiver, type SendFlags } from '../input/send-pieces';
import { print, warn } from '../output';
import { readSettings, type SettingFlags } from '../read-settings';
import { recordDeed } from '../server/record-deed';
import { runUntilStopped } from '../server/run-until-stopped';
import { SERVICES } from '../server/services';
import { NOTHING_USED } from '../summary/import-outcome';

export type UpFlags = ReadFlags & SendFlags & SettingFlags;

export async function up(paths: string[], flags: UpFlags): Promise<void> {
  const settings = readSettings(flags);
  const inputs = await openInputs(paths, flags, settings);

  await runUntilStopped({
    services: Object.values(SERVICES),
    settings,
    logger: plainLogger(settings.logLevel ?? 'warn'),
    beforeListening: async (database) => {
      if (settings.apiKey) await addKey(database, settings.apiKey, 'MAILTRAIL_API_KEY');
    },
    onRunning: async ({ url }, { database, stream }, stopping) => {
      const outcome =
        paths.length > 0
          ? await sendPieces(inputs, await inProcess(database, stream), flags, stopping)
          : undefined;
      if (outcome?.isRefused) warn(NOTHING_USED);
      const summary = outcome ? [...outcome.text, ''] : [];
      // Made last, so that nothing can fail between making the key and showing it.
      const access = await waysIn(url, database, settings);
      await print([...summary, `Mailtrail is running at ${url}`, ...access]);
    },
  });
}

/** Lines that name no workspace go to the first. */
async function inProcess(database: Database, stream: Stream): Promise<PieceReceiver> {
  const { id } = await Workspaces.on(database).ensureDefault();
  const [intake, pipeline] = [new Intake(stream), new IngestProgress(stream)];
  return {
    hasWebhooks: await hasEmailEndpoints(database, { workspaceId: id }),
    relays: () => new Relays(database).hosts(id),
    accept: (piece) => intake.accept(piece),
    progress: (cursor) => pipeline.check(cursor),
    lines: () => new LineCounts(database).of(id),
  };
}

/** Only a key that is made here is printed: later ones are hashes, and a given one is no log's business. */
async function waysIn(
  url: string,
  database: Database,
  { apiKey, region }: Settings,
): Promise<string[]> {
  if (apiKey) {
    return ['API key: the one in MAILTRAIL_API_KEY', `Console: ${url}/ (sign in with that key)`];
  }
  if ((await ApiKeys.on(database).list()).length > 0) {
    return [
      'API key: shown at the first start only; "mailtrail keys create" makes another',
      `Console: ${url}/ (a browser that has signed in still is)`,
    ];
  }
  const secret = generateApiKey(region);
  await addKey(database, secret, 'first key');
  return [
    `API key: ${secret}`,
    'Keep it: it is stored hashed, and not shown again.',
    // A browser sends no fragment to a server, so the key stays out of access logs.
    `Console: ${url}/#key=${secret}`,
  ];
}

function addKey(database: Database, secret: string, name: string): Promise<void> {
  return database.atomically(async () => {
    const keys = ApiKeys.on(database);
    if (await keys.authenticate(secret)) return;
    const { id: workspaceId } = await Workspaces.on(database).ensureDefault();
    const key = await keys.add(secret, { workspaceId, name, scopes: FULL_SCOPES });
    if (key.revoked_at)
      throw new InputError('the key in MAILTRAIL_API_KEY has been revoked; set another');
    await recordDeed(database, { action: 'key.created', ...aboutKey(key) });
  });
}

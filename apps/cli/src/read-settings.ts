import { InputError } from '@mailtrail/events';
import { loadSettings, unknownVariables, type Settings } from '@mailtrail/settings';
import { warn } from './output';

/** The flags that stand in for a setting. */
export interface SettingFlags {
  host?: string;
  port?: string;
  dataDir?: string;
  url?: string;
  timezone?: string;
}

export function readSettings({ host, port, dataDir, url, timezone }: SettingFlags): Settings {
  for (const name of unknownVariables(process.env))
    warn(`${name} is not a setting, and is ignored`);
  return loadSettings(process.env, { host, port, dataDir, url, timezone });
}

/** Where the server is, and the key for it. `scope` is what the command needs of that key. */
export function accessOf(
  { url, port, apiKey }: Settings,
  scope: 'read' | 'ingest' | 'manage',
): { url: string; apiKey: string } {
  if (!apiKey) {
    throw new InputError(`no API key; set MAILTRAIL_API_KEY to one with the ${scope} scope`);
  }
  return { url: url ?? `http://127.0.0.1:${port}`, apiKey };
}

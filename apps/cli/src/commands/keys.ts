import { InputError, storableText } from '@mailtrail/events';
import { ApiKeys, generateApiKey, SCOPES, Workspaces, type Scope } from '@mailtrail/workspaces';
import { print, table } from '../output';
import type { SettingFlags } from '../read-settings';
import { withDatabase } from '../server/with-database';

export interface KeyFlags extends SettingFlags {
  workspace?: string;
  name?: string;
  scopes?: string;
}

export function list(flags: KeyFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const workspace = flags.workspace
      ? await Workspaces.on(database).get(flags.workspace)
      : undefined;
    const rows = (await ApiKeys.on(database).list(workspace?.id)).map((key) => [
      key.id,
      key.workspace_id,
      `…${key.last_four}`,
      key.scopes.join(','),
      key.revoked_at ? 'revoked' : 'active',
      key.name,
    ]);
    await print(table([['ID', 'WORKSPACE', 'KEY', 'SCOPES', 'STATE', 'NAME'], ...rows]));
  });
}

/** Prints the key alone on standard output, so that a script can capture it. */
export function create(flags: KeyFlags): Promise<void> {
  const scopes = parseScopes(flags.scopes ?? 'read,ingest,send,manage');
  return withDatabase(flags, async (database, { settings }) => {
    const workspaces = Workspaces.on(database);
    const workspace = await (flags.workspace
      ? workspaces.get(flags.workspace)
      : workspaces.ensureDefault());
    const secret = generateApiKey(settings.region);
    const name = storableText(flags.name ?? '', 100);
    const { id } = await ApiKeys.on(database).add(secret, {
      workspaceId: workspace.id,
      name,
      scopes,
    });
    process.stderr.write(`Created ${id}. Keep the key: it is not shown again.\n`);
    await print([secret]);
  });
}

export function revoke(id: string, flags: KeyFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    await print([`Revoked ${(await ApiKeys.on(database).revoke(id)).id}`]);
  });
}

function parseScopes(list: string): Scope[] {
  return list.split(',').map((word) => {
    const scope = SCOPES.find((known) => known === word.trim());
    if (!scope) throw new InputError(`"${word}" is not a scope; choose from ${SCOPES.join(', ')}`);
    return scope;
  });
}

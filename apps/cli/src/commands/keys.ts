import { InputError, storableText, subaccountIdSchema } from '@mailtrail/events';
import {
  ApiKeys,
  commandLineAdministrator,
  KeyEditor,
  SCOPES,
  Workspaces,
  type Scope,
} from '@mailtrail/workspaces';
import { print, table } from '../output';
import { readValue } from '../read-value';
import { chosenWorkspace, type WorkspaceFlags } from '../server/chosen-workspace';
import { withDatabase } from '../server/with-database';

export interface KeyFlags extends WorkspaceFlags {
  subaccount?: string;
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
      key.subaccount_id ?? '',
    ]);
    await print(
      table([['ID', 'WORKSPACE', 'KEY', 'SCOPES', 'STATE', 'NAME', 'SUBACCOUNT'], ...rows]),
    );
  });
}

/** Prints the key alone on standard output, so that a script can capture it. */
export function create(flags: KeyFlags): Promise<void> {
  const scopes = parseScopes(flags.scopes ?? 'read,ingest,send,manage');
  const name = storableText(flags.name ?? '', 100);
  const subaccount_id = readValue(
    '--subaccount',
    subaccountIdSchema.nullable(),
    flags.subaccount ?? null,
  );
  return withDatabase(flags, async (database, { settings }) => {
    const by = commandLineAdministrator((await chosenWorkspace(database, flags)).id);
    const { key, secret } = await new KeyEditor(database).create(
      by,
      { name, scopes, subaccount_id },
      settings.region,
    );
    process.stderr.write(`Created ${key.id}. Keep the key: it is not shown again.\n`);
    await print([secret]);
  });
}

export function revoke(id: string, flags: KeyFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const { workspace_id } = await ApiKeys.on(database).get(id);
    await new KeyEditor(database).revoke(commandLineAdministrator(workspace_id), id);
    await print([`Revoked ${id}`]);
  });
}

function parseScopes(list: string): Scope[] {
  return list.split(',').map((word) => {
    const scope = SCOPES.find((known) => known === word.trim());
    if (!scope) throw new InputError(`"${word}" is not a scope; choose from ${SCOPES.join(', ')}`);
    return scope;
  });
}

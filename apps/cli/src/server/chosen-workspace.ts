import type { Database } from '@mailtrail/database';
import { Workspaces, type Workspace } from '@mailtrail/workspaces';
import type { SettingFlags } from '../read-settings';

export interface WorkspaceFlags extends SettingFlags {
  workspace?: string;
}

/** The one that `--workspace` names, or else the first. */
export function chosenWorkspace(
  database: Database,
  { workspace }: WorkspaceFlags = {},
): Promise<Workspace> {
  const workspaces = Workspaces.on(database);
  return workspace ? workspaces.get(workspace) : workspaces.ensureDefault();
}

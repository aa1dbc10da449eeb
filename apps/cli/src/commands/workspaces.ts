import { Workspaces } from '@mailtrail/workspaces';
import { print, table } from '../output';
import type { SettingFlags } from '../read-settings';
import { recordDeed } from '../server/record-deed';
import { withDatabase } from '../server/with-database';

export function list(flags: SettingFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const rows = (await Workspaces.on(database).list()).map((w) => [w.id, w.name, w.created_at]);
    await print(table([['ID', 'NAME', 'CREATED'], ...rows]));
  });
}

export function create(name: string, flags: SettingFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const id = await database.atomically(async () => {
      const { id } = await Workspaces.on(database).create(name);
      await recordDeed(database, { action: 'workspace.created', subject: name, subject_id: id });
      return id;
    });
    await print([id]);
  });
}

import { TimedReads } from '@mailtrail/database';
import { openHistory } from '@mailtrail/history';
import { Workspaces } from '@mailtrail/workspaces';
import { print, table } from '../output';
import { ProgressBar } from '../progress-bar';
import type { SettingFlags } from '../read-settings';
import { withDatabase } from '../server/with-database';

export interface RebuildFlags extends SettingFlags {
  workspace?: string;
}

export function rebuildReadModels(flags: RebuildFlags): Promise<void> {
  return withDatabase(flags, async (database, { settings }) => {
    const history = openHistory(database, TimedReads.within(database, settings));
    const workspaces = Workspaces.on(database);
    const chosen = flags.workspace
      ? [await workspaces.get(flags.workspace)]
      : await workspaces.list();

    for (const { id, name } of chosen) {
      const bar = new ProgressBar();
      const { checked, corrected, settledDays } = await history.rebuild(id, (share) =>
        bar.show(share),
      );
      await print([
        `Workspace ${name}`,
        ...table([
          ['  Messages checked', checked],
          ['  Messages corrected', corrected.messages],
          ['  Recipients corrected', corrected.recipients],
          ['  Events corrected', corrected.events],
          ['  Rows of statistics corrected', corrected.rollups],
          ['  Days of statistics left as they are', settledDays],
        ]),
      ]);
    }
  });
}

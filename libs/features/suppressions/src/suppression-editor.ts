import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, retryConflicts } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { addSuppressions, removeSuppressions } from './changes.sql';
import type { Entry } from './entry';
import type { Suppression } from './suppression';
import { SuppressionList } from './suppression-list';

/** Changes a workspace's suppression list on request. Entries must have passed `entryFault`. */
@Injectable()
export class SuppressionEditor {
  constructor(
    private readonly database: Database,
    private readonly list: SuppressionList,
  ) {}

  /** A record for the same address and reason is given back as it is, and no evidence lifts it any more. */
  async add(
    workspaceId: string,
    entry: Entry,
  ): Promise<{ suppression: Suppression; isNew: boolean }> {
    // A second round means that another request added it between the two statements.
    for (;;) {
      const existing = await this.list.find(workspaceId, entry);
      const isSettled = existing && entry.reason !== 'hard_bounce';
      const [created] = isSettled ? [] : await this.addAll(workspaceId, [entry]);
      if (created) return { suppression: created, isNew: true };
      if (existing) return { suppression: existing, isNew: false };
    }
  }

  /** Gives the records that are new. */
  addAll(workspaceId: string, entries: Entry[]): Promise<Suppression[]> {
    const drafts = entries.map((entry) => ({ ...entry, workspace_id: workspaceId }));
    return retryConflicts(() => this.database.transaction((sql) => addSuppressions(sql, drafts)));
  }

  /** Answers false if there was no such record. */
  async remove(workspaceId: string, id: string): Promise<boolean> {
    const record = inWorkspace(workspaceId).and('id = $?', uuidOf(id));
    return (await this.database.transaction((sql) => removeSuppressions(sql, record))) > 0;
  }
}

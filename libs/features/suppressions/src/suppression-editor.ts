import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, retryConflicts, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { addSuppressions, keepRecords, removeSuppressions } from './changes.sql';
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

  /**
   * A record for the same address and reason is given back as it is. From then on no evidence lifts
   * it, and no undo of an import removes it.
   */
  async add(
    workspaceId: string,
    entry: Entry,
  ): Promise<{ suppression: Suppression; isNew: boolean }> {
    const draft = { ...entry, workspace_id: workspaceId };
    // A second round means that another request added or removed it between the two statements.
    for (;;) {
      const existing = await this.list.find(workspaceId, entry);
      if (existing && entry.reason !== 'hard_bounce') {
        const record = inWorkspace(workspaceId).and('id = $?', uuidOf(existing.id));
        if ((await this.write((sql) => keepRecords(sql, record))) === 0) continue;
      } else {
        const [created] = await this.write((sql) => addSuppressions(sql, [draft]));
        if (created) return { suppression: created, isNew: true };
      }
      if (existing) return { suppression: existing, isNew: false };
    }
  }

  /** Answers false if there was no such record. */
  async remove(workspaceId: string, id: string): Promise<boolean> {
    const record = inWorkspace(workspaceId).and('id = $?', uuidOf(id));
    return (await this.write((sql) => removeSuppressions(sql, record))) > 0;
  }

  private write<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return retryConflicts(() => this.database.transaction(work));
  }
}

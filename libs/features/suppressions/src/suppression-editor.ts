import { Injectable } from '@nestjs/common';
import { Database, inWorkspace, retryConflicts, type Sql } from '@mailtrail/database';
import { uuidOf, type Reach } from '@mailtrail/events';
import { addSuppressions, keepRecords, removeSuppressions } from './changes.sql';
import type { Entry } from './entry';
import { isUnconfirmed } from './records.sql';
import type { Suppression } from './suppression';
import { SuppressionList } from './suppression-list';

export interface Addition {
  suppression: Suppression;
  /** A record is `confirmed` if until now a delivery, a correction or an undo could have taken it. */
  effect: 'created' | 'confirmed' | 'unchanged';
}

/** Changes a workspace's suppression list on request. Entries must have passed `entryFault`. */
@Injectable()
export class SuppressionEditor {
  constructor(
    private readonly database: Database,
    private readonly list: SuppressionList,
  ) {}

  /**
   * A record for the same address, reason and scope is given back as it is. From then on no evidence lifts
   * it, and no undo of an import removes it.
   */
  async add(workspaceId: string, entry: Entry): Promise<Addition> {
    const draft = { ...entry, workspace_id: workspaceId };
    // A second round means that another request added or removed it between the two statements.
    for (;;) {
      const existing = await this.list.find(workspaceId, entry);
      const record = inWorkspace(workspaceId).and('id = $?', existing && uuidOf(existing.id));
      const effect =
        existing && (await isUnconfirmed(this.database, record)) ? 'confirmed' : 'unchanged';
      if (existing && entry.reason !== 'hard_bounce') {
        if ((await this.write((sql) => keepRecords(sql, record))) === 0) continue;
      } else {
        const { created } = await this.write((sql) => addSuppressions(sql, [draft]));
        if (created[0]) return { suppression: created[0], effect: 'created' };
      }
      if (existing) return { suppression: existing, effect };
    }
  }

  /** Answers false if there was no such record. A subaccount removes only what holds for it alone. */
  async remove({ workspaceId, subaccountId }: Reach, id: string): Promise<boolean> {
    const record = inWorkspace(workspaceId)
      .and('id = $?', uuidOf(id))
      .and('subaccount_id = $?', subaccountId);
    return (await this.write((sql) => removeSuppressions(sql, record))) > 0;
  }

  private write<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return retryConflicts(() => this.database.transaction(work));
  }
}

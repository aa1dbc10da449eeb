import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  paginate,
  retryConflicts,
  type Conditions,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { newId, uuidOf } from '@mailtrail/events';
import type { ImportStore } from '../import-list';
import { foreseeBatch, storeBatch } from './store-batch';
import { toImport, type ImportRow, type SuppressionImport } from './suppression-import';
import { undoBatch } from './undo-batch';

/** Stores a workspace's imports in such a way that they can be undone. */
@Injectable()
export class SuppressionImports {
  constructor(private readonly database: Database) {}

  /** The store for a new import, which is listed from its first entry on. */
  begin(workspaceId: string, name?: string): ImportStore {
    const id = newId('imp');
    let isListed = false;
    return {
      id,
      keep: async (entries, format) => {
        const outcomes = await retryConflicts(() =>
          this.database.transaction(async (sql) => {
            if (!isListed) {
              await sql.query(
                'INSERT INTO suppression_imports (workspace_id, id, format, name) VALUES ($1, $2, $3, $4)',
                [uuidOf(workspaceId), uuidOf(id), format, name ?? null],
              );
            }
            return storeBatch(sql, { workspaceId, id }, entries);
          }),
        );
        isListed = true;
        return outcomes;
      },
    };
  }

  /** The store for a dry run. */
  rehearse(workspaceId: string): ImportStore {
    return { keep: (entries) => foreseeBatch(this.database, workspaceId, entries) };
  }

  page(workspaceId: string, request: PageRequest): Promise<Page<SuppressionImport>> {
    return paginate(
      this.database,
      {
        table: 'suppression_imports',
        where: kept(workspaceId),
        orderBy: ['id'],
        direction: 'DESC',
        toItem: toImport,
      },
      request,
    );
  }

  async get(workspaceId: string, id: string): Promise<SuppressionImport | undefined> {
    const { text, parameters } = kept(workspaceId, id);
    const [row] = await this.database.query<ImportRow>(
      `SELECT * FROM suppression_imports WHERE ${text}`,
      parameters,
    );
    return row && toImport(row);
  }

  /** Undoes the first batch of an import. The suppression service goes on with the rest. */
  undo(workspaceId: string, id: string): Promise<SuppressionImport | undefined> {
    const { text, parameters } = kept(workspaceId, id);
    return retryConflicts(() =>
      this.database.transaction(async (sql) => {
        const [row] = await sql.query<ImportRow>(
          `SELECT * FROM suppression_imports WHERE ${text} FOR UPDATE`,
          parameters,
        );
        return row && toImport(row.status === 'imported' ? await undoBatch(sql, row) : row);
      }),
    );
  }
}

function kept(workspaceId: string, id?: string): Conditions {
  return inWorkspace(workspaceId)
    .and(`status <> 'lapsed'`)
    .and('id = $?', id && uuidOf(id));
}

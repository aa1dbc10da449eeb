import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  paginate,
  SecretBox,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { idOf, newId, uuidOf, type FormatName } from '@mailtrail/events';

export interface Source {
  id: string;
  name: string;
  format: FormatName;
  timezone: string;
  /** How far a signed call's time may be from now. Null if its calls carry none. */
  tolerance_seconds: number | null;
  has_secret: boolean;
  created_at: string;
}

/** A source with what it takes to check its calls. */
export interface UnsealedSource extends Source {
  workspaceId: string;
  secret?: string;
}

export type NewSource = Omit<Source, 'id' | 'has_secret' | 'created_at'> & { secret?: string };
export type SourceChanges = Partial<Omit<NewSource, 'format'>>;

interface SourceRow extends Omit<Source, 'has_secret'> {
  workspace_id: string;
  sealed_secret: Buffer | null;
}

/** The callers that have an intake URL of their own. */
@Injectable()
export class Sources {
  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
  ) {}

  async create(workspaceId: string, given: NewSource): Promise<Source> {
    const id = newId('src');
    const { name, format, timezone, tolerance_seconds, secret } = given;
    const values = [name, format, timezone, tolerance_seconds, this.seal(secret, id)];
    const [row] = (await this.database.query(
      `INSERT INTO sources (id, workspace_id, name, format, timezone, tolerance_seconds, sealed_secret)
       VALUES ($1, $2, $3, $4, $5, $6, $7)
       RETURNING *`,
      [uuidOf(id), uuidOf(workspaceId), ...values],
    )) as [SourceRow];
    return toSource(row);
  }

  page(workspaceId: string, request: PageRequest): Promise<Page<Source>> {
    const where = inWorkspace(workspaceId);
    return paginate(
      this.database,
      { table: 'sources', where, orderBy: ['id'], direction: 'DESC', toItem: toSource },
      request,
    );
  }

  async get(workspaceId: string, id: string): Promise<Source | undefined> {
    const [row] = await this.database.query<SourceRow>(
      'SELECT * FROM sources WHERE id = $1 AND workspace_id = $2',
      [uuidOf(id), uuidOf(workspaceId)],
    );
    return row && toSource(row);
  }

  /** For a call to an intake URL, which names no workspace. */
  async unseal(id: string): Promise<UnsealedSource | undefined> {
    const [row] = await this.database.query<SourceRow>('SELECT * FROM sources WHERE id = $1', [
      uuidOf(id),
    ]);
    if (!row) return undefined;
    const secret = row.sealed_secret ? this.box.unseal(row.sealed_secret, id) : undefined;
    return { ...toSource(row), workspaceId: idOf('ws', row.workspace_id), secret };
  }

  async update(
    workspaceId: string,
    id: string,
    changes: SourceChanges,
  ): Promise<Source | undefined> {
    const { name, timezone, tolerance_seconds, secret } = changes;
    const [row] = await this.database.query<SourceRow>(
      `UPDATE sources
       SET name = coalesce($3, name),
           timezone = coalesce($4, timezone),
           tolerance_seconds = coalesce($5, tolerance_seconds),
           sealed_secret = coalesce($6, sealed_secret)
       WHERE id = $1 AND workspace_id = $2
       RETURNING *`,
      [uuidOf(id), uuidOf(workspaceId), name, timezone, tolerance_seconds, this.seal(secret, id)],
    );
    return row && toSource(row);
  }

  /** Answers whether there was such a source. */
  async delete(workspaceId: string, id: string): Promise<boolean> {
    const deleted = await this.database.query(
      'DELETE FROM sources WHERE id = $1 AND workspace_id = $2 RETURNING 1',
      [uuidOf(id), uuidOf(workspaceId)],
    );
    return deleted.length > 0;
  }

  private seal(secret: string | undefined, id: string): Buffer | null {
    return secret === undefined ? null : this.box.seal(secret, id);
  }
}

function toSource(row: SourceRow): Source {
  const { name, format, timezone, tolerance_seconds } = row;
  return {
    id: idOf('src', row.id),
    name,
    format,
    timezone,
    tolerance_seconds,
    has_secret: row.sealed_secret !== null,
    created_at: row.created_at,
  };
}

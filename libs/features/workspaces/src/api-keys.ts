import { hash, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf, idPattern, InputError, newId, uuidOf } from '@mailtrail/events';
import type { Scope } from './scopes';

export interface ApiKey {
  id: string;
  workspace_id: string;
  name: string;
  last_four: string;
  scopes: Scope[];
  created_at: string;
  revoked_at: string | null;
}

export interface NewApiKey {
  workspaceId: string;
  name: string;
  scopes: readonly Scope[];
}

const COLUMNS = 'id, workspace_id, name, last_four, scopes, created_at, revoked_at';

export function generateApiKey(region?: string): string {
  return ['mt', region ?? [], randomBytes(24).toString('hex')].flat().join('_');
}

/** The region that a generated key was made in, if that had a name. */
export function regionOf(secret: string): string | undefined {
  return /^mt_([a-z\d]{1,16})_[\da-f]{48}$/.exec(secret)?.[1];
}

/** Only a key's hash is stored. A fast one will do, since keys are random and not passwords. */
@Injectable()
export class ApiKeys {
  constructor(private readonly database: Database) {}

  /** Stores a key. One that is known already stays as it is, revoked or not. */
  async add(secret: string, { workspaceId, name, scopes }: NewApiKey): Promise<ApiKey> {
    const [key] = (await this.run(
      `INSERT INTO api_keys (id, workspace_id, name, hash, last_four, scopes)
       VALUES ($1, $2, $3, $4, $5, $6)
       ON CONFLICT (hash) DO UPDATE SET hash = excluded.hash
       RETURNING ${COLUMNS}`,
      [uuidOf(newId('key')), uuidOf(workspaceId), name, digest(secret), secret.slice(-4), scopes],
    )) as [ApiKey];
    return key;
  }

  async authenticate(secret: string): Promise<ApiKey | undefined> {
    const [key] = await this.run(
      `SELECT ${COLUMNS} FROM api_keys WHERE hash = $1 AND revoked_at IS NULL`,
      [digest(secret)],
    );
    return key;
  }

  list(workspaceId?: string): Promise<ApiKey[]> {
    return this.run(
      `SELECT ${COLUMNS} FROM api_keys WHERE workspace_id = coalesce($1, workspace_id) ORDER BY id`,
      [workspaceId && uuidOf(workspaceId)],
    );
  }

  async revoke(id: string): Promise<ApiKey> {
    const [key] = await this.run(
      `UPDATE api_keys SET revoked_at = coalesce(revoked_at, now()) WHERE id = $1 RETURNING ${COLUMNS}`,
      [idPattern('key').test(id) ? uuidOf(id) : null],
    );
    if (key) return key;
    throw new InputError('there is no key with that id; "mailtrail keys list" shows the ids');
  }

  private async run(statement: string, parameters: unknown[]): Promise<ApiKey[]> {
    const rows = await this.database.query<ApiKey>(statement, parameters);
    return rows.map((row) => ({
      ...row,
      id: idOf('key', row.id),
      workspace_id: idOf('ws', row.workspace_id),
    }));
  }
}

function digest(secret: string): Buffer {
  return hash('sha256', secret, 'buffer');
}

import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  LOCKS,
  paginate,
  type Page,
  type PageRequest,
  type Sql,
} from '@mailtrail/database';
import { ConflictError, newId, uuidOf } from '@mailtrail/events';
import { findEndpoint, toEndpoint, type Endpoint, type EndpointRow } from './endpoint';
import { SigningSecrets } from './signing-secrets';
import { changeStatus } from './status-change.sql';

/** Each event is stored once for each endpoint that wants it. */
const MAX_ENDPOINTS = 100;

export type NewEndpoint = Pick<
  Endpoint,
  'url' | 'stream' | 'events' | 'description' | 'rate_limit'
>;
export type EndpointChanges = Partial<Omit<NewEndpoint, 'stream'>> & {
  status?: 'active' | 'paused';
};

export interface EndpointOrder {
  sort: 'created_at' | 'url';
  order: 'asc' | 'desc';
}

/** A workspace's webhook endpoints. An id that names none of them throws `NotFoundError`. */
@Injectable()
export class Endpoints {
  constructor(
    private readonly database: Database,
    private readonly secrets: SigningSecrets,
  ) {}

  create(workspaceId: string, given: NewEndpoint): Promise<Endpoint & { secret: string }> {
    return this.database.transaction(async (sql) => {
      await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
        LOCKS.endpointCount,
        workspaceId,
      ]);
      if ((await this.count(workspaceId, sql)) >= MAX_ENDPOINTS) {
        const message = `A workspace can have ${MAX_ENDPOINTS} webhook endpoints. Delete one first.`;
        throw new ConflictError(message, 'too_many_endpoints');
      }
      const { url, description, events, rate_limit, stream } = given;
      const [row] = (await sql.query(
        `INSERT INTO webhook_endpoints (id, workspace_id, url, description, events, rate_limit, stream)
         VALUES ($1, $2, $3, $4, $5, $6, $7)
         RETURNING *`,
        [uuidOf(newId('whk')), uuidOf(workspaceId), url, description, events, rate_limit, stream],
      )) as [EndpointRow];
      return { ...toEndpoint(row), secret: await this.secrets.add(sql, row) };
    });
  }

  page(workspaceId: string, request: EndpointOrder & PageRequest): Promise<Page<Endpoint>> {
    return paginate(
      this.database,
      {
        table: 'webhook_endpoints',
        where: inWorkspace(workspaceId).and(`status <> 'deleted'`),
        orderBy: request.sort === 'url' ? ['url', 'id'] : ['id'],
        direction: request.order === 'asc' ? 'ASC' : 'DESC',
        toItem: toEndpoint,
      },
      request,
    );
  }

  async count(workspaceId: string, sql: Sql = this.database): Promise<number> {
    const [{ count }] = (await sql.query(
      `SELECT count(*)::int FROM webhook_endpoints WHERE workspace_id = $1 AND status <> 'deleted'`,
      [uuidOf(workspaceId)],
    )) as [{ count: number }];
    return count;
  }

  async get(workspaceId: string, id: string): Promise<Endpoint> {
    return toEndpoint(await findEndpoint(this.database, workspaceId, id));
  }

  update(workspaceId: string, id: string, changes: EndpointChanges): Promise<Endpoint> {
    return this.database.transaction(async (sql) => {
      const before = await findEndpoint(sql, workspaceId, id, 'FOR UPDATE');
      const { url, description, events, rate_limit } = { ...before, ...changes };
      await sql.query(
        `UPDATE webhook_endpoints
         SET url = $2, description = $3, events = $4, rate_limit = $5, updated_at = now()
         WHERE id = $1`,
        [before.id, url, description, events, rate_limit],
      );

      // Only a success ends `degraded`, so asking for `active` only ever ends a pause.
      const isResumed = changes.status === 'active' && before.status === 'paused';
      const isPaused = changes.status === 'paused' && before.status !== 'paused';
      if (isResumed || url !== before.url) await forgetFailures(sql, before.id);
      if (isResumed || isPaused) {
        await changeStatus(sql, before, isPaused ? 'paused' : 'active', 'manual');
      }
      return toEndpoint(await findEndpoint(sql, workspaceId, id));
    });
  }

  /** Ends its deliveries at once. Their rows, which can be millions, are cleared away later. */
  delete(workspaceId: string, id: string): Promise<void> {
    return this.database.transaction(async (sql) => {
      const row = await findEndpoint(sql, workspaceId, id, 'FOR UPDATE');
      await sql.query(
        `WITH secrets AS (DELETE FROM webhook_secrets WHERE endpoint_id = $1)
         UPDATE webhook_endpoints SET status = 'deleted', updated_at = now() WHERE id = $1`,
        [row.id],
      );
    });
  }
}

async function forgetFailures(sql: Sql, id: string): Promise<void> {
  await sql.query(
    `UPDATE webhook_endpoints
     SET failures = 0, first_failed_at = NULL, last_failed_at = NULL, held_until = NULL
     WHERE id = $1`,
    [id],
  );
}

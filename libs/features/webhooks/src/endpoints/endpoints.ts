import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Database,
  inWorkspace,
  LOCKS,
  paginate,
  type Page,
  type PageRequest,
  type Sql,
} from '@mailtrail/database';
import { ConflictError, newId, NotFoundError, uuidOf } from '@mailtrail/events';
import { In, type Repository } from 'typeorm';
import { ENDPOINT_STATUSES, toEndpoint, type Endpoint, type EndpointRow } from '../rules/endpoint';
import { EndpointEntity } from './endpoint.entity';
import { lockEndpoint } from './lock-endpoint.sql';
import { SigningSecrets } from './signing-secrets';
import { changeStatus } from './status-change.sql';

/** Each event is stored once for each endpoint that wants it. */
const MAX_ENDPOINTS = 100;

/** A deleted endpoint keeps its row until its deliveries have been cleared away. */
const NOT_DELETED = { status: In(ENDPOINT_STATUSES) };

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
    @InjectRepository(EndpointEntity) private readonly rows: Repository<EndpointEntity>,
  ) {}

  create(workspaceId: string, given: NewEndpoint): Promise<Endpoint & { secret: string }> {
    return this.database.transaction(async (sql) => {
      await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
        LOCKS.endpointCount,
        workspaceId,
      ]);
      const others = await sql.query(
        `SELECT FROM webhook_endpoints WHERE workspace_id = $1 AND status <> 'deleted'`,
        [uuidOf(workspaceId)],
      );
      if (others.length >= MAX_ENDPOINTS) {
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

  count(workspaceId: string): Promise<number> {
    return this.rows.countBy({ workspace_id: uuidOf(workspaceId), ...NOT_DELETED });
  }

  async find(workspaceId: string, id: string): Promise<EndpointRow> {
    const row = await this.rows.findOneBy({
      workspace_id: uuidOf(workspaceId),
      id: uuidOf(id),
      ...NOT_DELETED,
    });
    if (!row) throw new NotFoundError('webhook endpoint');
    return row;
  }

  async get(workspaceId: string, id: string): Promise<Endpoint> {
    return toEndpoint(await this.find(workspaceId, id));
  }

  update(workspaceId: string, id: string, changes: EndpointChanges): Promise<Endpoint> {
    return this.database.transaction(async (sql) => {
      const before = await lockEndpoint(sql, workspaceId, id);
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
      return toEndpoint(await lockEndpoint(sql, workspaceId, id));
    });
  }

  /** Ends its deliveries at once. Their rows, which can be millions, are cleared away later. */
  delete(workspaceId: string, id: string): Promise<void> {
    return this.database.transaction(async (sql) => {
      const row = await lockEndpoint(sql, workspaceId, id);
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

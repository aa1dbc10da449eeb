import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Database,
  LOCKS,
  paginate,
  type Page,
  type PageRequest,
  type Sql,
} from '@mailtrail/database';
import { ConflictError, newId, NotFoundError, uuidOf, type Reach } from '@mailtrail/events';
import { In, type FindOptionsWhere, type Repository } from 'typeorm';
import { ENDPOINT_STATUSES, toEndpoint, type Endpoint, type EndpointRow } from '../rules/endpoint';
import { EndpointEntity } from './endpoint.entity';
import { endpointsWithin, lockEndpoint } from './lock-endpoint.sql';
import { SigningSecrets } from './signing-secrets';
import { changeStatus } from './status-change.sql';

/**
 * Each event is stored once for each endpoint that wants it. A subaccount's get no other's events, so
 * each has an allowance of its own, and none can use up another's.
 */
const MAX_ENDPOINTS = { workspace: 100, subaccount: 10 };
/** Any id names a subaccount, and each batch of events loads what all their endpoints want. */
const MAX_OF_SUBACCOUNTS = 10_000;

export type NewEndpoint = Pick<
  Endpoint,
  'url' | 'stream' | 'events' | 'description' | 'rate_limit'
> &
  Partial<Pick<Endpoint, 'include' | 'subaccount_id'>>;
export type EndpointChanges = Partial<Omit<NewEndpoint, 'stream' | 'subaccount_id'>> & {
  status?: 'active' | 'paused';
};

export interface EndpointOrder {
  sort: 'created_at' | 'url';
  order: 'asc' | 'desc';
}

/** A workspace's webhook endpoints. An id that names none within reach throws `NotFoundError`. */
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
      const { url, description, events, rate_limit, stream } = given;
      const { include = [], subaccount_id = null } = given;
      await refuseIfFull(sql, workspaceId, subaccount_id);
      const [row] = (await sql.query(
        `INSERT INTO webhook_endpoints
           (id, workspace_id, url, description, events, rate_limit, stream, include, subaccount_id)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
         RETURNING *`,
        [
          uuidOf(newId('whk')),
          uuidOf(workspaceId),
          url,
          description,
          events,
          rate_limit,
          stream,
          include,
          subaccount_id,
        ],
      )) as [EndpointRow];
      return { ...toEndpoint(row), secret: await this.secrets.add(sql, row) };
    });
  }

  page(reach: Reach, request: EndpointOrder & PageRequest): Promise<Page<Endpoint>> {
    return paginate(
      this.database,
      {
        table: 'webhook_endpoints',
        where: endpointsWithin(reach),
        orderBy: request.sort === 'url' ? ['url', 'id'] : ['id'],
        direction: request.order === 'asc' ? 'ASC' : 'DESC',
        toItem: toEndpoint,
      },
      request,
    );
  }

  count(reach: Reach): Promise<number> {
    return this.rows.countBy(within(reach));
  }

  async find(reach: Reach, id: string): Promise<EndpointRow> {
    const row = await this.rows.findOneBy({ ...within(reach), id: uuidOf(id) });
    if (!row) throw new NotFoundError('webhook endpoint');
    return row;
  }

  async get(reach: Reach, id: string): Promise<Endpoint> {
    return toEndpoint(await this.find(reach, id));
  }

  update(
    reach: Reach,
    id: string,
    changes: EndpointChanges,
  ): Promise<{ before: Endpoint; after: Endpoint }> {
    return this.database.transaction(async (sql) => {
      const before = await lockEndpoint(sql, reach, id);
      const { url, description, events, rate_limit, include } = { ...before, ...changes };
      await sql.query(
        `UPDATE webhook_endpoints
         SET url = $2, description = $3, events = $4, rate_limit = $5, include = $6,
           updated_at = now()
         WHERE id = $1`,
        [before.id, url, description, events, rate_limit, include],
      );

      // Only a success ends `degraded`, so asking for `active` only ever ends a pause.
      const isResumed = changes.status === 'active' && before.status === 'paused';
      const isPaused = changes.status === 'paused' && before.status !== 'paused';
      if (isResumed || url !== before.url) await forgetFailures(sql, before.id);
      if (isResumed || isPaused) {
        await changeStatus(sql, before, isPaused ? 'paused' : 'active', 'manual');
      }
      return { before: toEndpoint(before), after: toEndpoint(await lockEndpoint(sql, reach, id)) };
    });
  }

  /** Ends its deliveries at once. Their rows, which can be millions, are cleared away later. */
  delete(reach: Reach, id: string): Promise<Endpoint> {
    return this.database.transaction(async (sql) => {
      const row = await lockEndpoint(sql, reach, id);
      await sql.query(
        `WITH secrets AS (DELETE FROM webhook_secrets WHERE endpoint_id = $1)
         UPDATE webhook_endpoints SET status = 'deleted', updated_at = now() WHERE id = $1`,
        [row.id],
      );
      return toEndpoint(row);
    });
  }
}

/** A deleted endpoint keeps its row until its deliveries have been cleared away. */
function within({ workspaceId, subaccountId }: Reach): FindOptionsWhere<EndpointEntity> {
  return {
    workspace_id: uuidOf(workspaceId),
    status: In(ENDPOINT_STATUSES),
    ...(subaccountId !== undefined && { subaccount_id: subaccountId }),
  };
}

async function refuseIfFull(
  sql: Sql,
  workspaceId: string,
  subaccountId: string | null,
): Promise<void> {
  const [{ own, limited }] = (await sql.query(
    `SELECT count(*) FILTER (WHERE subaccount_id IS NOT DISTINCT FROM $2)::int AS own,
       count(subaccount_id)::int AS limited
     FROM webhook_endpoints WHERE workspace_id = $1 AND status <> 'deleted'`,
    [uuidOf(workspaceId), subaccountId],
  )) as [{ own: number; limited: number }];
  const owner = subaccountId === null ? 'workspace' : 'subaccount';
  if (own >= MAX_ENDPOINTS[owner]) {
    const message = `A ${owner} can have ${MAX_ENDPOINTS[owner]} webhook endpoints. Delete one first.`;
    throw new ConflictError(message, 'too_many_endpoints');
  }
  if (owner === 'subaccount' && limited >= MAX_OF_SUBACCOUNTS) {
    const message = `A workspace's subaccounts can have ${MAX_OF_SUBACCOUNTS} webhook endpoints between them.`;
    throw new ConflictError(message, 'too_many_endpoints');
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

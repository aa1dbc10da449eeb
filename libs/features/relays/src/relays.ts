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
import { ConflictError, idOf, newId, NotFoundError, uuidOf } from '@mailtrail/events';
import { isRelayHost, relayHostKey } from '@mailtrail/lifecycle';
import { z } from 'zod';

/** The projector tries each of them on every server that takes mail. */
export const MAX_RELAYS = 100;

export const relaySchema = z.object({
  id: z.string(),
  host: z.string().describe('In lower case.'),
  created_at: z.iso.datetime(),
});

export type Relay = z.output<typeof relaySchema>;

export interface RelaysRequest extends PageRequest {
  /** A server's name or address, to list only the relays that fit it. */
  matching?: string;
}

/** The servers that a workspace has named as relays. Mail that they take is not yet delivered. */
@Injectable()
export class Relays {
  constructor(private readonly database: Database) {}

  /** A host that is named already keeps its relay. */
  name(workspaceId: string, given: string): Promise<{ relay: Relay; isNew: boolean }> {
    const host = relayHostKey(given);
    return this.database.transaction(async (sql) => {
      await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
        LOCKS.relayCount,
        workspaceId,
      ]);
      const others = await relaysOf(sql, workspaceId);
      const same = others.find((other) => other.host === host);
      if (same) return { relay: same, isNew: false };
      if (others.length >= MAX_RELAYS) {
        const message = `A workspace can name ${MAX_RELAYS} relays. Remove one first, or cover several with a *.`;
        throw new ConflictError(message, 'too_many_relays');
      }
      const [row] = (await sql.query(
        'INSERT INTO relays (id, workspace_id, host) VALUES ($1, $2, $3) RETURNING *',
        [uuidOf(newId('rly')), uuidOf(workspaceId), host],
      )) as [Relay];
      return { relay: toRelay(row), isNew: true };
    });
  }

  async hosts(workspaceId: string): Promise<string[]> {
    return (await relaysOf(this.database, workspaceId)).map(({ host }) => host);
  }

  async page(workspaceId: string, { matching, ...request }: RelaysRequest): Promise<Page<Relay>> {
    const fitting =
      matching === undefined
        ? undefined
        : (await this.hosts(workspaceId)).filter((pattern) => isRelayHost(pattern, matching));
    return paginate(
      this.database,
      {
        table: 'relays',
        where: inWorkspace(workspaceId).and('host = ANY ($?)', fitting),
        orderBy: ['id'],
        direction: 'DESC',
        toItem: toRelay,
      },
      request,
    );
  }

  async delete(workspaceId: string, id: string): Promise<Relay> {
    const [deleted] = await this.database.query<Relay>(
      'DELETE FROM relays WHERE workspace_id = $1 AND id = $2 RETURNING *',
      [uuidOf(workspaceId), uuidOf(id)],
    );
    if (!deleted) throw new NotFoundError('relay');
    return toRelay(deleted);
  }
}

async function relaysOf(sql: Sql, workspaceId: string): Promise<Relay[]> {
  const rows = await sql.query<Relay>('SELECT * FROM relays WHERE workspace_id = $1 ORDER BY id', [
    uuidOf(workspaceId),
  ]);
  return rows.map(toRelay);
}

function toRelay({ id, host, created_at }: Relay): Relay {
  return { id: idOf('rly', id), host, created_at };
}

import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Database,
  inWorkspace,
  LOCKS,
  paginate,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { addressKey, ConflictError, newId, NotFoundError, uuidOf } from '@mailtrail/events';
import type { Repository } from 'typeorm';
import type { IdentityRow } from '../rows';
import { DEFAULT_SCHEDULING, type Scheduling } from '../rules/scheduling';
import { toIdentity, type Identity } from '../views';
import { changeIdentity } from './change-identity';
import { IdentityEntity } from './identity.entity';

const MAX_IDENTITIES = 1000;

type Profile = Pick<Identity, 'displayName' | 'status'>;

/** A workspace's identities. The other classes take a row that `find` gave, and so stay in it. */
@Injectable()
export class Identities {
  constructor(
    private readonly database: Database,
    @InjectRepository(IdentityEntity) private readonly rows: Repository<IdentityEntity>,
  ) {}

  create(workspaceId: string, given: Profile & { handle: string }): Promise<Identity> {
    return this.database.transaction(async (sql) => {
      const workspace = uuidOf(workspaceId);
      await sql.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [
        LOCKS.identityCount,
        workspaceId,
      ]);
      const all = await sql.query('SELECT FROM identities WHERE workspace_id = $1', [workspace]);
      if (all.length >= MAX_IDENTITIES) {
        throw new ConflictError(`A workspace can have ${MAX_IDENTITIES} identities.`);
      }
      const { handle, displayName, status } = given;
      const [row] = await sql.query<IdentityRow>(
        `INSERT INTO identities (id, workspace_id, handle, display_name, status, scheduling)
         VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING RETURNING *`,
        [
          uuidOf(newId('idn')),
          workspace,
          addressKey(handle),
          displayName,
          status,
          DEFAULT_SCHEDULING,
        ],
      );
      if (!row) throw new ConflictError('An identity with this handle exists.');
      return toIdentity(row);
    });
  }

  async find(workspaceId: string, handle: string): Promise<IdentityRow> {
    const row = await this.rows.findOneBy({
      workspace_id: uuidOf(workspaceId),
      handle: addressKey(handle),
    });
    if (!row) throw new NotFoundError('identity');
    return row;
  }

  page(workspaceId: string, request: PageRequest): Promise<Page<Identity>> {
    const where = inWorkspace(workspaceId);
    return paginate(
      this.database,
      { table: 'identities', where, orderBy: ['id'], direction: 'DESC', toItem: toIdentity },
      request,
    );
  }

  update({ id }: IdentityRow, changes: Partial<Profile>): Promise<Identity> {
    return changeIdentity(this.database, id, async ({ sql, identity }) => {
      const after = { ...toIdentity(identity), ...changes };
      await sql.query('UPDATE identities SET display_name = $2, status = $3 WHERE id = $1', [
        id,
        after.displayName,
        after.status,
      ]);
      return after;
    });
  }

  reschedule({ id }: IdentityRow, changes: Partial<Scheduling>): Promise<Scheduling> {
    return changeIdentity(this.database, id, async ({ sql, identity }) => {
      const scheduling = { ...identity.scheduling, ...changes };
      await sql.query('UPDATE identities SET scheduling = $2 WHERE id = $1', [id, scheduling]);
      return scheduling;
    });
  }
}

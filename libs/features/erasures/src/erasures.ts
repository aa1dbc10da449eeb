import { Injectable } from '@nestjs/common';
import { Database, SecretBox } from '@mailtrail/database';
import { idOf, newId, uuidOf } from '@mailtrail/events';
import { z } from 'zod';
import { digester } from './digest';

export const MAX_PENDING_ERASURES = 1000;

export const erasureSchema = z.object({
  id: z.string(),
  status: z.enum(['pending', 'completed']),
  waiting_for: z
    .string()
    .nullable()
    .describe('The consumer group that has yet to get through its input.'),
  rows_changed: z.int().describe('So far. 0 at the end means that the address was not found.'),
  created_at: z.iso.datetime(),
  completed_at: z.iso.datetime().nullable(),
});

export type Erasure = z.output<typeof erasureSchema>;

const VIEW = `id, CASE WHEN completed_at IS NULL THEN 'pending' ELSE 'completed' END AS status,
  waiting_for, rows_changed::float8, created_at, completed_at`;

/** Requests to erase an address. The projector carries them out. */
@Injectable()
export class Erasures {
  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
  ) {}

  /** Gives nothing if the workspace has too many waiting. */
  request(workspaceId: string, address: string): Promise<Erasure | undefined> {
    const id = uuidOf(newId('era'));
    return this.one(
      `INSERT INTO erasures (workspace_id, id, digest, sealed_address)
       SELECT $1, $2, $3, $4
       WHERE (SELECT count(*) FROM erasures WHERE workspace_id = $1 AND completed_at IS NULL) < ${MAX_PENDING_ERASURES}
       RETURNING ${VIEW}`,
      [
        uuidOf(workspaceId),
        id,
        digester(this.secrets)(workspaceId, address),
        this.secrets.seal(address, id),
      ],
    );
  }

  get(workspaceId: string, id: string): Promise<Erasure | undefined> {
    return this.one(`SELECT ${VIEW} FROM erasures WHERE workspace_id = $1 AND id = $2`, [
      uuidOf(workspaceId),
      uuidOf(id),
    ]);
  }

  private async one(statement: string, parameters: unknown[]): Promise<Erasure | undefined> {
    const [row] = await this.database.query<Erasure>(statement, parameters);
    return row && { ...row, id: idOf('era', row.id) };
  }
}

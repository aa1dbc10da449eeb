import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';

/** Past this many in a workspace, the stillest is forgotten, and would send its logs again. */
export const MAX_FOLLOWERS = 10_000;

/**
 * How far each follower of a log has come, as a number that only grows. It is stored after the
 * lines, and goes back with them in a restore. By that a follower learns what to send again.
 */
@Injectable()
export class Followers {
  constructor(private readonly database: Database) {}

  /** Zero for one that is not known. */
  async positionOf(workspaceId: string, id: string): Promise<number> {
    const [row] = await this.database.query<{ position: string }>(
      'SELECT position FROM followers WHERE workspace_id = $1 AND id = $2',
      [uuidOf(workspaceId), id],
    );
    return Number(row?.position ?? 0);
  }

  /** Moves a follower on, unless it is stored as short of `from`. Gives its position afterwards. */
  async move(workspaceId: string, id: string, from: number, to: number): Promise<number> {
    if (from === 0) await this.add(workspaceId, id);
    const [row] = await this.database.query<{ position: string }>(
      `UPDATE followers SET position = greatest(position, $4), moved_at = now()
       WHERE workspace_id = $1 AND id = $2 AND position >= $3
       RETURNING position`,
      [uuidOf(workspaceId), id, from, to],
    );
    return row ? Number(row.position) : this.positionOf(workspaceId, id);
  }

  private async add(workspaceId: string, id: string): Promise<void> {
    await this.database.query(
      `WITH forgotten AS (
         DELETE FROM followers WHERE workspace_id = $1 AND id IN (
           SELECT id FROM followers WHERE workspace_id = $1 AND id <> $2
           ORDER BY moved_at DESC OFFSET ${MAX_FOLLOWERS - 1}
         )
       )
       INSERT INTO followers VALUES ($1, $2, 0) ON CONFLICT DO NOTHING`,
      [uuidOf(workspaceId), id],
    );
  }
}

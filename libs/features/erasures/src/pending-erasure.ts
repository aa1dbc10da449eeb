import type { SecretBox, Sql } from '@mailtrail/database';
import { ErasedAddress, idOf } from '@mailtrail/events';

interface Row {
  id: string;
  workspace_id: string;
  digest: string;
  sealed_address: Buffer;
}

/** An erasure that is being carried out, and the record of how far it has got. */
export class PendingErasure {
  private constructor(
    private readonly sql: Sql,
    private readonly id: string,
    readonly address: ErasedAddress,
  ) {}

  static async oldest(sql: Sql, secrets: SecretBox): Promise<PendingErasure | undefined> {
    const [row] = await sql.query<Row>(
      'SELECT * FROM erasures WHERE completed_at IS NULL ORDER BY id LIMIT 1',
    );
    if (!row) return undefined;
    const address = secrets.unseal(row.sealed_address, row.id);
    return new PendingErasure(
      sql,
      row.id,
      new ErasedAddress(idOf('ws', row.workspace_id), address, row.digest),
    );
  }

  waitsFor(group: string | null): Promise<void> {
    return this.set('waiting_for = $2', group);
  }

  /** From here on, `ErasureFilter` keeps out what has happened to the address so far. */
  takeEffect(): Promise<void> {
    return this.set('erased_until = now()');
  }

  count(rows: number): Promise<void> {
    return this.set('rows_changed = rows_changed + $2', rows);
  }

  complete(): Promise<void> {
    return this.set('completed_at = now(), sealed_address = NULL');
  }

  private async set(changes: string, ...parameters: unknown[]): Promise<void> {
    await this.sql.query(`UPDATE erasures SET ${changes} WHERE id = $1`, [this.id, ...parameters]);
  }
}

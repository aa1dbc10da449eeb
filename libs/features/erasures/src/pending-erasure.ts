import type { Database, SecretBox } from '@mailtrail/database';
import { ErasedAddress, uuidOf } from '@mailtrail/events';
import { IsNull, type QueryDeepPartialEntity, type Repository } from 'typeorm';
import { ErasureEntity } from './erasure.entity';

/** An erasure that is being carried out, and the record of how far it has got. */
export class PendingErasure {
  private constructor(
    private readonly rows: Repository<ErasureEntity>,
    private readonly id: string,
    readonly address: ErasedAddress,
  ) {}

  static async oldest(database: Database, secrets: SecretBox): Promise<PendingErasure | undefined> {
    const rows = database.repository(ErasureEntity);
    const row = await rows.findOne({ where: { completed_at: IsNull() }, order: { id: 'ASC' } });
    if (!row?.sealed_address) return undefined;
    const address = secrets.unseal(row.sealed_address, uuidOf(row.id));
    return new PendingErasure(
      rows,
      row.id,
      new ErasedAddress(row.workspace_id, address, row.digest),
    );
  }

  waitsFor(group: string | null): Promise<void> {
    return this.set({ waiting_for: group });
  }

  /** From here on, `ErasureFilter` keeps out what has happened to the address so far. */
  takeEffect(): Promise<void> {
    return this.set({ erased_until: () => 'now()' });
  }

  async count(rows: number): Promise<void> {
    await this.rows.increment({ id: this.id }, 'rows_changed', rows);
  }

  complete(): Promise<void> {
    return this.set({ completed_at: () => 'now()', sealed_address: null });
  }

  private async set(changes: QueryDeepPartialEntity<ErasureEntity>): Promise<void> {
    await this.rows.update({ id: this.id }, changes);
  }
}

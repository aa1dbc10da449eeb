import type { Database, SecretBox } from '@mailtrail/database';
import { ErasedAddress, ErasureBatch, uuidOf } from '@mailtrail/events';
import { In, IsNull, type QueryDeepPartialEntity, type Repository } from 'typeorm';
import { ErasureEntity } from './erasure.entity';

/** Each further address makes a scan a little slower, and other workspaces wait for its end. */
const LARGEST_BATCH = 250;

/** Erasures that are being carried out together, and the record of how far they have got. */
export class PendingErasures {
  readonly batch: ErasureBatch;

  private constructor(
    private readonly rows: Repository<ErasureEntity>,
    workspaceId: string,
    private readonly ids: Map<ErasedAddress, string>,
  ) {
    this.batch = new ErasureBatch(workspaceId, [...ids.keys()]);
  }

  static exist(database: Database): Promise<boolean> {
    return database.repository(ErasureEntity).existsBy({ completed_at: IsNull() });
  }

  /** The oldest that waits, with the others of its workspace. */
  static async next(database: Database, secrets: SecretBox): Promise<PendingErasures | undefined> {
    const rows = database.repository(ErasureEntity);
    const [where, order] = [{ completed_at: IsNull() }, { id: 'ASC' } as const];
    const oldest = await rows.findOne({ where, order });
    if (!oldest) return undefined;

    const { workspace_id } = oldest;
    const waiting = await rows.find({
      where: { ...where, workspace_id },
      order,
      take: LARGEST_BATCH,
    });
    const ids = new Map<ErasedAddress, string>();
    for (const { id, sealed_address, digest } of waiting) {
      if (!sealed_address) continue;
      const address = secrets.unseal(sealed_address, uuidOf(id));
      ids.set(new ErasedAddress(workspace_id, address, digest), id);
    }
    return new PendingErasures(rows, workspace_id, ids);
  }

  waitFor(group: string | null): Promise<void> {
    return this.set({ waiting_for: group });
  }

  /** From here on, `ErasureFilter` keeps out what has happened to the addresses so far. */
  takeEffect(): Promise<void> {
    return this.set({ erased_until: () => 'now()' });
  }

  async storeCounts(): Promise<void> {
    for (const [address, rows] of this.batch.takeCounts())
      await this.rows.increment({ id: this.ids.get(address) }, 'rows_changed', rows);
  }

  complete(): Promise<void> {
    return this.set({ completed_at: () => 'now()', sealed_address: null });
  }

  private async set(changes: QueryDeepPartialEntity<ErasureEntity>): Promise<void> {
    await this.rows.update({ id: In([...this.ids.values()]) }, changes);
  }
}

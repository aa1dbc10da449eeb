import type { ErasedAddress } from './erased-address';

/** Addresses of one workspace that are erased together, and how many rows have changed for each. */
export class ErasureBatch {
  private changed = new Map<ErasedAddress, number>();

  constructor(
    readonly workspaceId: string,
    readonly addresses: readonly ErasedAddress[],
  ) {}

  /** Call once the change is committed. */
  count(address: ErasedAddress, rows: number): void {
    if (rows > 0) this.changed.set(address, (this.changed.get(address) ?? 0) + rows);
  }

  /** What was counted since the last call. */
  takeCounts(): Map<ErasedAddress, number> {
    const { changed } = this;
    this.changed = new Map();
    return changed;
  }
}

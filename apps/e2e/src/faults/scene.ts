import type { Archive } from './archive';
import type { Cluster } from './cluster';
import type { Ledger } from './ledger';

/** Runs a restore and the catching up after it, during which clients may see things again. */
export type Replay = (work: () => Promise<void>) => Promise<void>;

/** What a fault may use of the trial that it is part of. */
export interface Scene {
  cluster: Cluster;
  ledger: Ledger;
  archive: Archive;
  aborted: AbortSignal;
  /** Waits until the cluster has nothing left to do. */
  drain(): Promise<void>;
  /** Pauses the input, drains, does the work, and lets the input go on. */
  whenDrained(work: () => Promise<void>): Promise<void>;
  /** Call before a backup begins. */
  expectReplay(): Replay;
}

import { isoTime } from '@mailtrail/events';
import { HISTOGRAMS, STAGES, type Counter, type Grain } from '../../rules/counts/counters';
import type { CountGroup } from '../../rules/counts/dimensions';
import type { Measures } from '../../rules/counts/measure-event';

export type RollupRow = Record<string, unknown>;

/** What is added to one rollup. */
class RollupChange {
  private readonly counts = new Map<Counter, number>();
  /** In the order of `STAGES`. */
  private readonly histograms: (Map<number, number> | undefined)[] = [];

  constructor(readonly group: CountGroup) {}

  count(counter: Counter, amount: number): void {
    add(this.counts, counter, amount);
  }

  measure({ each, latencies }: Measures, amount: number): void {
    if (each) for (const counter of each) add(this.counts, counter, amount);
    if (!latencies) return;
    STAGES.forEach((stage, index) => {
      const ms = latencies[stage];
      if (ms !== undefined) add((this.histograms[index] ??= new Map<number, number>()), ms, amount);
    });
  }

  /** True if what was taken away and what was added cancel out. */
  get isEmpty(): boolean {
    return this.counts.size === 0 && !this.histograms.some((bins) => bins?.size);
  }

  /** A rollup with the columns of `key`, and of the counts only those that change. */
  toRow(key: RollupRow): RollupRow {
    const { dimension, value, qualifier } = this.group;
    const row: RollupRow = { dimension, value, qualifier, ...key };
    for (const [counter, amount] of this.counts) row[counter] = amount;
    HISTOGRAMS.forEach((name, index) => {
      const bins = this.histograms[index];
      if (bins?.size) row[name] = Object.fromEntries(bins);
    });
    return row;
  }
}

/** The changes to those rollups whose keys differ only in their group. */
export class Bucket {
  private readonly changes = new Map<string, RollupChange>();

  constructor(
    private readonly workspace: string,
    private readonly period: number,
    private readonly grain: Grain,
    readonly startsAt: number,
    private readonly countedAt?: number,
  ) {}

  of(group: CountGroup): RollupChange {
    let change = this.changes.get(group.key);
    if (!change) this.changes.set(group.key, (change = new RollupChange(group)));
    return change;
  }

  rows(): RollupRow[] {
    const key = {
      workspace_id: this.workspace,
      period: this.period,
      grain: this.grain,
      starts_at: isoTime(this.startsAt),
      counted_at: this.countedAt === undefined ? '-infinity' : isoTime(this.countedAt),
    };
    return [...this.changes.values()]
      .filter(({ isEmpty }) => !isEmpty)
      .map((change) => change.toRow(key));
  }
}

function add<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  const sum = (sums.get(key) ?? 0) + amount;
  if (sum === 0) sums.delete(key);
  else sums.set(key, sum);
}

import { HISTOGRAMS, STAGES, type Counter, type Grain } from '../../rules/counts/counters';
import type { Group } from '../../rules/counts/dimensions';
import type { Measures } from '../../rules/counts/measure-event';

/** What is added to one rollup. */
export class Change {
  private readonly counts = new Map<Counter, number>();
  /** In the order of `STAGES`. */
  private readonly histograms: (Map<number, number> | undefined)[] = [];

  constructor(readonly group: Group) {}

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

  /** As JSON members, each after a comma. None if what was taken away and what was added cancel out. */
  members(): string {
    let members = '';
    for (const [counter, amount] of this.counts) members += `,"${counter}":${amount}`;
    this.histograms.forEach((bins, index) => {
      if (!bins?.size) return;
      const entries = Array.from(bins, ([ms, amount]) => `"${ms}":${amount}`);
      members += `,"${HISTOGRAMS[index]}":{${entries.join()}}`;
    });
    return members;
  }
}

/** The changes to those rollups whose keys differ only in their group. */
export class Bucket {
  private readonly changes = new Map<string, Change>();

  constructor(
    private readonly workspace: string,
    private readonly period: number,
    private readonly grain: Grain,
    readonly startsAt: number,
    private readonly countedAt?: number,
  ) {}

  of(group: Group): Change {
    let change = this.changes.get(group.key);
    if (!change) this.changes.set(group.key, (change = new Change(group)));
    return change;
  }

  /** Each a JSON object. They are written as text, since objects of so many shapes are slow. */
  rows(): string[] {
    const key = JSON.stringify({
      workspace_id: this.workspace,
      period: this.period,
      grain: this.grain,
      starts_at: new Date(this.startsAt),
      counted_at: this.countedAt === undefined ? '-infinity' : new Date(this.countedAt),
    }).slice(0, -1);
    return [...this.changes.values()].flatMap((change) => {
      const members = change.members();
      return members ? `${key},${change.group.key}${members}}` : [];
    });
  }
}

function add<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  const sum = (sums.get(key) ?? 0) + amount;
  if (sum === 0) sums.delete(key);
  else sums.set(key, sum);
}

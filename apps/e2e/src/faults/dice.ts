import { hash } from 'node:crypto';

/** Seeded chance. Each part of a run has dice of its own, so its throws do not depend on timing. */
export class Dice {
  private throws = 0;

  constructor(
    private readonly seed: number,
    private readonly name: string,
  ) {}

  /** Both ends are included. */
  between(low: number, high: number): number {
    const digest = hash('sha256', `${this.seed} ${this.name} ${this.throws++}`);
    return low + (parseInt(digest.slice(0, 12), 16) % (high - low + 1));
  }

  percent(chance: number): boolean {
    return this.between(1, 100) <= chance;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)] as T;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length - 1), 1));
  }
}

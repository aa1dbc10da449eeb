/** A map that holds its most recently set entries: at least `capacity` of them, and an eighth more at most. */
export class RecencyMap<V> {
  private readonly entries = new Map<string, V>();

  constructor(
    private readonly capacity: number,
    private readonly onDrop: (value: V, key: string) => void = () => undefined,
  ) {}

  get(key: string): V | undefined {
    return this.entries.get(key);
  }

  set(key: string, value: V): void {
    this.entries.delete(key);
    this.entries.set(key, value);
    // Many at once, since to find the oldest a Map steps over all that were deleted before it.
    if (this.entries.size > this.capacity * 1.125) this.dropTo(this.capacity);
  }

  delete(key: string): void {
    this.entries.delete(key);
  }

  dropAll(): void {
    this.dropTo(0);
  }

  private dropTo(size: number): void {
    for (const [key, value] of this.entries) {
      if (this.entries.size <= size) return;
      this.entries.delete(key);
      this.onDrop(value, key);
    }
  }
}

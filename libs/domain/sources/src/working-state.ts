export interface StateChange {
  /** Plain JSON data; absent for a deletion. */
  value?: unknown;
  /** Only needed to recognise repeats, so the first thing to drop when room is short. */
  settled: boolean;
}

/**
 * Fetches stored values, leaving out the keys that have none. `scope` names the server that the
 * keys belong to, if one: two readers must not work on one scope at once.
 */
export type LoadState = (keys: string[], scope?: string) => Promise<Map<string, unknown>>;

interface Slot extends StateChange {
  name: string;
  key: string;
  source: 'unloaded' | 'stored' | 'new';
  isChanged: boolean;
}

/** The values whose keys share a prefix. They go by the rest of the key, which a line has ready. */
export class Section<Value> {
  readonly slots = new Map<string, Slot>();
  /** One line asks for the same value several times. */
  private latest?: Slot;

  constructor(
    private readonly prefix: string,
    private readonly unloaded: Slot[],
  ) {}

  /** Has the next `load` fetch this value. Answers whether it is the first to ask. */
  want(name: string): boolean {
    if (this.slots.has(name)) return false;
    const key = this.prefix + name;
    const slot: Slot = {
      name,
      key,
      value: undefined,
      settled: true,
      source: 'unloaded',
      isChanged: false,
    };
    this.slots.set(name, slot);
    this.unloaded.push(slot);
    return true;
  }

  get(name: string): Value | undefined {
    return this.slot(name).value as Value | undefined;
  }

  set(name: string, value: Value | undefined, settled: boolean): void {
    const slot = this.slot(name);
    slot.value = value;
    slot.settled = settled;
    slot.isChanged = value !== undefined || slot.source === 'stored';
  }

  private slot(name: string): Slot {
    if (name === this.latest?.name) return this.latest;
    const slot = this.slots.get(name);
    if (slot && slot.source !== 'unloaded') return (this.latest = slot);
    throw new Error(`state "${this.prefix}${name}" was used but never loaded`);
  }
}

/**
 * What a reader remembers between lines, for the span of one batch. The reader names the keys it
 * needs and then works in memory, so a batch costs a few reads and one write however long it is.
 */
export class WorkingState {
  private readonly sections = new Map<string, Section<unknown>>();
  private readonly unloaded: Slot[] = [];
  private readonly rest = this.section<unknown>('');

  constructor(private readonly loadState: LoadState) {}

  /** A key that starts with the prefix must be reached through this section only. */
  section<Value>(prefix: string): Section<Value> {
    const section = this.sections.get(prefix) ?? new Section(prefix, this.unloaded);
    this.sections.set(prefix, section);
    return section as Section<Value>;
  }

  /** Fetches the keys, and what the sections want. */
  async load(keys: string[], scope?: string): Promise<void> {
    for (const key of keys) this.rest.want(key);
    const slots = this.unloaded.splice(0);
    if (slots.length === 0) return;

    const found = await this.loadState(
      slots.map(({ key }) => key),
      scope,
    );
    for (const slot of slots) {
      slot.value = found.get(slot.key);
      slot.source = slot.value === undefined ? 'new' : 'stored';
    }
  }

  get(key: string): unknown {
    return this.rest.get(key);
  }

  set(key: string, value: unknown, settled: boolean): void {
    this.rest.set(key, value, settled);
  }

  get changes(): Map<string, StateChange> {
    const changes = new Map<string, StateChange>();
    for (const { slots } of this.sections.values()) {
      for (const slot of slots.values()) if (slot.isChanged) changes.set(slot.key, slot);
    }
    return changes;
  }
}

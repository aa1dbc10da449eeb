import type { StateChange } from '@mailtrail/sources';

/** The readers' state as some steps would have left it, had they been saved. */
export class Rehearsal {
  /** JSON, since readers change values in place. A deleted key has none. */
  private readonly values = new Map<string, string | undefined>();

  note(workspaceId: string, changes: Map<string, StateChange>): void {
    for (const [key, { value }] of changes) {
      this.values.set(workspaceId + key, value === undefined ? undefined : JSON.stringify(value));
    }
  }

  /** What would have been loaded for these keys, given what is `stored`. */
  over(stored: Map<string, unknown>, workspaceId: string, keys: string[]): Map<string, unknown> {
    const found = new Map(stored);
    for (const key of keys.filter((each) => this.values.has(workspaceId + each))) {
      const json = this.values.get(workspaceId + key);
      if (json === undefined) found.delete(key);
      else found.set(key, JSON.parse(json));
    }
    return found;
  }
}

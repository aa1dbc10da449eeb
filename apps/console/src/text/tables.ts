// Typed ways into the tables that give each value of the API its wording.
export function keysOf<Key extends string>(table: Record<Key, unknown>): Key[] {
  return Object.keys(table) as Key[];
}

/** The text as a key of the table, if it is one. An address bar can hold anything. */
export function keyIn<Key extends string>(
  table: Record<Key, unknown>,
  text: string | null | undefined,
): Key | undefined {
  return keysOf(table).find((key) => key === text);
}

/** Each key with its label, for a table whose rows start with one. */
export function labelsOf<Key extends string>(
  table: Record<Key, readonly [string, ...unknown[]]>,
): [Key, string][] {
  return keysOf(table).map((key) => [key, table[key][0]]);
}

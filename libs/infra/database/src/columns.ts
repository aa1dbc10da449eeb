/**
 * Turns rows into one array per column, for `unnest($1, $2, …)`. One such statement writes a whole
 * batch, and its number of parameters does not grow with the rows.
 */
export function columns<Row>(
  rows: readonly Row[],
  ...fields: ((row: Row) => unknown)[]
): unknown[][] {
  return fields.map((field) => rows.map((row) => field(row) ?? null));
}

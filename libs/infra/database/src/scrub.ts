import { isDeepStrictEqual } from 'node:util';
import type { ErasedAddress } from '@mailtrail/events';
import { Conditions, inWorkspace } from './conditions';
import type { Database } from './database';
import { sumOverBatches } from './sum-over-batches';

/** Where in a table an address can be. Rows are in the form that `to_json` gives them. */
export interface ScrubbedTable<Row> {
  table: string;
  /** It tells a row from every other in the table. */
  key: string[];
  columns: (keyof Row & string)[];
  /** By default, the rows of the workspace. */
  where?: Conditions;
  /** The text to search, as SQL. By default, the columns. */
  text?: string;
  /** Gives the row as it should be, or nothing to delete it. By default, it is redacted. */
  revise?: (row: Row) => Row | undefined;
  rowsAtOnce?: number;
}

/** Takes an address out of one table, in one scan, and gives the number of rows that changed. */
export function scrub<Row extends object = Record<string, unknown>>(
  database: Database,
  address: ErasedAddress,
  scrubbed: ScrubbedTable<Row>,
): Promise<number> {
  const { table, key, columns, rowsAtOnce: size = 200 } = scrubbed;
  const { where = inWorkspace(address.workspaceId), revise = (row) => address.redact(row) } =
    scrubbed;
  const suspects = where.and(
    `${scrubbed.text ?? `concat_ws(' ', ${columns.join()})`} ~* $?`,
    address.hint,
  );

  const asJson = (names: string[]): string =>
    `(SELECT to_json(own) FROM (SELECT ${names.join()}) own)`;
  const given = `json_populate_recordset(NULL::${table}, $1) given`;
  const of = (name: string, names: string[]): string =>
    names.map((each) => `${name}.${each}`).join();
  const isGiven = `(${of(table, key)}) = (${of('given', key)})`;
  const text = `SELECT ${asJson(key)} AS key FROM ${table} WHERE ${suspects.text}`;

  return sumOverBatches<{ key: object }>(
    database,
    { text, parameters: suspects.parameters, size },
    async (sql, found) => {
      // In the key's order, as a writer of many rows locks them, or the two could deadlock.
      const rows = await sql.query<{ row: Row }>(
        `SELECT ${asJson([...new Set([...key, ...columns])].map((name) => `${table}.${name}`))} AS row
         FROM ${table}, ${given} WHERE ${isGiven}
         ORDER BY ${of(table, key)} FOR UPDATE OF ${table}`,
        [JSON.stringify(found.map((row) => row.key))],
      );
      const [updates, deletions]: [Row[], Row[]] = [[], []];
      for (const { row } of rows) {
        const revised = revise(row);
        if (!revised) deletions.push(row);
        else if (!isDeepStrictEqual(revised, row)) updates.push(revised);
      }
      await sql.query(
        `UPDATE ${table} SET (${columns.join()}) = ROW(${of('given', columns)}) FROM ${given} WHERE ${isGiven}`,
        [JSON.stringify(updates)],
      );
      await sql.query(`DELETE FROM ${table} USING ${given} WHERE ${isGiven}`, [
        JSON.stringify(deletions),
      ]);
      return updates.length + deletions.length;
    },
  );
}

/** For a table with the columns `position` and `event`. */
export function scrubOutbox(
  database: Database,
  address: ErasedAddress,
  table: string,
): Promise<number> {
  const where = new Conditions().and(`event ->> 'workspace_id' = $?`, address.workspaceId);
  return scrub(database, address, { table, key: ['position'], columns: ['event'], where });
}

/** A `bytea`, as `to_json` writes it. */
export function bytesIn(json: string): Buffer {
  return Buffer.from(json.slice(2), 'hex');
}

export function asBytea(bytes: Buffer): string {
  return `\\x${bytes.toString('hex')}`;
}

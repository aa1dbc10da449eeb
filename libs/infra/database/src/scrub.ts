import { isDeepStrictEqual } from 'node:util';
import type { ErasedAddress, ErasureBatch } from '@mailtrail/events';
import { Conditions, inWorkspace } from './conditions';
import type { Database } from './database';
import { forMentions } from './for-mentions';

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
  revise?: (row: Row, address: ErasedAddress) => Row | undefined;
  rowsAtOnce?: number;
}

/** Takes a batch's addresses out of one table, in one scan. */
export async function scrub<Row extends object = Record<string, unknown>>(
  database: Database,
  batch: ErasureBatch,
  scrubbed: ScrubbedTable<Row>,
): Promise<void> {
  const { table, key, columns, rowsAtOnce: size = 200 } = scrubbed;
  const { where = inWorkspace(batch.workspaceId), text = `concat_ws(' ', ${columns.join()})` } =
    scrubbed;
  const { revise = (row, address) => address.redact(row) } = scrubbed;

  const asJson = (names: string[]): string =>
    `(SELECT to_json(own) FROM (SELECT ${names.join()}) own)`;
  const given = `json_populate_recordset(NULL::${table}, $1) given`;
  const of = (name: string, names: string[]): string =>
    names.map((each) => `${name}.${each}`).join();
  const isGiven = `(${of(table, key)}) = (${of('given', key)})`;
  const query = `SELECT ${asJson(key)}::text AS key, ${text} AS text FROM ${table} WHERE ${where.text}`;

  await forMentions<string>(
    database,
    batch,
    { query, parameters: where.parameters, size },
    async (sql, address, keys) => {
      // In the key's order, as a writer of many rows locks them, or the two could deadlock.
      const rows = await sql.query<{ row: Row }>(
        `SELECT ${asJson([...new Set([...key, ...columns])].map((name) => `${table}.${name}`))} AS row
         FROM ${table}, ${given} WHERE ${isGiven}
         ORDER BY ${of(table, key)} FOR UPDATE OF ${table}`,
        [`[${keys.join()}]`],
      );
      const [updates, deletions]: [Row[], Row[]] = [[], []];
      for (const { row } of rows) {
        const revised = revise(row, address);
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
export function scrubOutbox(database: Database, batch: ErasureBatch, table: string): Promise<void> {
  const where = new Conditions().and(`event ->> 'workspace_id' = $?`, batch.workspaceId);
  return scrub(database, batch, { table, key: ['position'], columns: ['event'], where });
}

/** A `bytea`, as `to_json` writes it. */
export function bytesIn(json: string): Buffer {
  return Buffer.from(json.slice(2), 'hex');
}

export function asBytea(bytes: Buffer): string {
  return `\\x${bytes.toString('hex')}`;
}

import { copyText } from './copy-text';
import type { Sql } from './database';

/**
 * Writes whole batches to one table, each in one statement. `columns` gives the SQL type of each
 * column that is written; the others keep their defaults.
 */
export class BulkTable<Row extends object> {
  private readonly insertStatement: string;
  private readonly updateStatement: string;
  private readonly deleteStatement: string;
  private readonly toCopyText: (rows: Row[]) => Buffer;

  constructor(
    table: string,
    private readonly key: (keyof Row & string)[],
    columns: Record<keyof Row & string, string>,
  ) {
    const names = Object.keys(columns) as (keyof Row & string)[];
    const given = `json_to_recordset($1) AS given (${names.map((name) => `${name} ${columns[name]}`).join(', ')})`;
    const changes = names
      .filter((name) => !key.includes(name))
      .map((name) => `${name} = given.${name}`);
    const match = key.map((name) => `${table}.${name} = given.${name}`);

    this.insertStatement = `COPY ${table} (${names.join(', ')}) FROM STDIN`;
    this.toCopyText = copyText(columns);
    this.updateStatement = `UPDATE ${table} SET ${changes.join(', ')} FROM ${given} WHERE ${match.join(' AND ')}`;
    this.deleteStatement = `DELETE FROM ${table} USING ${given} WHERE ${match.join(' AND ')}`;
  }

  async insert(sql: Sql, rows: Row[]): Promise<void> {
    if (rows.length > 0) await sql.copy(this.insertStatement, this.toCopyText(rows));
  }

  async update(sql: Sql, rows: Row[]): Promise<void> {
    if (rows.length > 0) await sql.query(this.updateStatement, [JSON.stringify(rows)]);
  }

  async delete(sql: Sql, rows: Row[]): Promise<void> {
    if (rows.length > 0) await sql.query(this.deleteStatement, [JSON.stringify(rows, this.key)]);
  }
}

import type { SecretBox, Sql } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { uncompressSync } from 'snappy';

type Row = Record<string, unknown>;

/** Every `table.column` of the database in which a pattern is found, sealed or compressed too. */
export async function findText(sql: Sql, secrets: SecretBox, pattern: RegExp): Promise<string[]> {
  const openers: Partial<Record<string, (bytes: Buffer, row: Row) => Buffer | string>> = {
    'log_batches.records': (bytes) => uncompressSync(bytes),
    'erasures.sealed_address': (bytes, { id }) => secrets.unseal(bytes, id as string),
    'idempotency_keys.sealed_answer': (bytes, { workspace_id, key }) =>
      secrets.unseal(bytes, `${idOf('ws', workspace_id as string)} ${key as string}`),
  };
  const tables = await sql.query<{ name: string }>(
    `SELECT relname AS name FROM pg_class
     WHERE relkind IN ('r', 'p') AND NOT relispartition AND relnamespace = current_schema()::regnamespace`,
  );

  const places = new Set<string>();
  for (const { name } of tables) {
    for (const { row } of await sql.query<{ row: Row }>(
      `SELECT to_json(t) AS row FROM ${name} t`,
    )) {
      for (const [column, value] of Object.entries(row)) {
        const place = `${name}.${column}`;
        const isBytes = typeof value === 'string' && /^\\x[\da-f]*$/.test(value);
        const bytes = isBytes ? Buffer.from(value.slice(2), 'hex') : undefined;
        const text = bytes
          ? (openers[place]?.(bytes, row) ?? bytes).toString()
          : JSON.stringify(value);
        if (pattern.test(text)) places.add(place);
      }
    }
  }
  return [...places].sort();
}

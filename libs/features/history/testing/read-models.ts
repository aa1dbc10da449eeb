import type { Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';

/** A workspace's timelines and rollups, less the zeros that corrections leave behind. */
export async function readModels(sql: Sql, workspaceId: string): Promise<Record<string, object[]>> {
  const rowsOf = async (table: string): Promise<Record<string, unknown>[]> => {
    const rows = await sql.query<{ row: Record<string, unknown> }>(
      `SELECT to_jsonb(${table}) - 'revised_xid' AS row FROM ${table} WHERE workspace_id = $1`,
      [uuidOf(workspaceId)],
    );
    return rows.map(({ row }) => row);
  };
  const sorted = (rows: object[]): object[] =>
    rows
      .map((row) => JSON.stringify(row))
      .sort()
      .map((text) => JSON.parse(text) as object);

  const rollups = (await rowsOf('rollups'))
    .map(withoutZeros)
    .filter((row) =>
      Object.entries(row).some(([name, n]) => name !== 'period' && typeof n !== 'string'),
    );
  const messages = (await rowsOf('messages')).map((row) => ({
    ...row,
    recipient_domains: (row.recipient_domains as string[]).sort(),
  }));
  return {
    messages: sorted(messages),
    recipients: sorted(await rowsOf('recipients')),
    events: sorted(await rowsOf('events')),
    rollups: sorted(rollups),
  };
}

function withoutZeros(row: object): object {
  const entries = Object.entries(row).flatMap(([name, value]: [string, unknown]) => {
    if (value === null || value === 0) return [];
    if (typeof value !== 'object') return [[name, value]];
    const bins = withoutZeros(value);
    return Object.keys(bins).length > 0 ? [[name, bins]] : [];
  });
  return Object.fromEntries(entries) as object;
}

export const NOTHING_CORRECTED = { messages: 0, recipients: 0, events: 0, rollups: 0 };

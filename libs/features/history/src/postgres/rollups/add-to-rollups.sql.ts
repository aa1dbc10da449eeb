import type { Sql } from '@mailtrail/database';
import { COUNTERS, HISTOGRAMS } from '../../rules/counts/counters';
import type { Tally } from './tally';

const KEY = 'workspace_id, dimension, grain, starts_at, value, qualifier, counted_at, period';
export { KEY as ROLLUP_KEY };
const each = (names: readonly string[], text: (name: string) => string): string =>
  names.map(text).join(', ');

/** Of two histograms. The inner `||` unpacks the stored one once, and not at each look-up in it. */
const sumOf = (stored: string, added: string): string => `
  CASE WHEN ${stored} IS NULL OR ${added} IS NULL THEN coalesce(${stored}, ${added}) ELSE (
    SELECT bins || (
      SELECT jsonb_object_agg(key, value::bigint + coalesce((bins -> key)::bigint, 0))
      FROM jsonb_each(${added})
    )
    FROM (SELECT ${stored} || '{}' OFFSET 0) unpacked (bins)
  ) END`;

// Every copy takes the rows in the same order, so none can hold one that an earlier waits for.
export const addingToRollups = (rows: string): string => `
  INSERT INTO rollups (${KEY}, ${COUNTERS.join(', ')}, ${HISTOGRAMS.join(', ')})
  SELECT ${KEY}, ${each(COUNTERS, (name) => `coalesce(${name}, 0)`)}, ${HISTOGRAMS.join(', ')}
  FROM ${rows}
  ORDER BY ${KEY}
  ON CONFLICT (${KEY}) DO UPDATE SET
    ${each(COUNTERS, (name) => `${name} = rollups.${name} + excluded.${name}`)},
    ${each(HISTOGRAMS, (name) => `${name} = ${sumOf(`rollups.${name}`, `excluded.${name}`)}`)}`;
const STATEMENT = addingToRollups('json_populate_recordset(NULL::rollups, $1)');

/** Comes last in its transaction: other copies want the same rows, and wait for the commit. */
export async function addToRollups(sql: Sql, tally: Tally): Promise<void> {
  const rows = tally.toJson();
  if (rows) await sql.query(STATEMENT, [rows]);
}

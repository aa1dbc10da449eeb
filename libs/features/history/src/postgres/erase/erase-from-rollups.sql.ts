import { forMentions, type Database } from '@mailtrail/database';
import { uuidOf, type ErasureBatch } from '@mailtrail/events';
import { COUNTERS, HISTOGRAMS } from '../../rules/counts/counters';
import { groupValue, type Dimension } from '../../rules/counts/dimensions';
import { holdPeriods } from '../periods/periods.sql';
import { addingToRollups } from '../rollups/add-to-rollups.sql';

const COUNTS_NOTHING = COUNTERS.map((name) => `${name} = 0`).join(' AND ');

const MOVE = `
  WITH taken AS (
    DELETE FROM rollups
    WHERE (workspace_id, dimension, value, qualifier) = ($1, $2, $3, $4) AND (
      ${COUNTS_NOTHING} OR (date_trunc('day', starts_at, 'UTC'), period) IN (
        SELECT day, period FROM settled_days WHERE workspace_id = $1
      )
    )
    RETURNING *
  ), moved AS (
    SELECT workspace_id, dimension, grain, starts_at, counted_at, period, $5::text AS value,
      $6::text AS qualifier, ${[...COUNTERS, ...HISTOGRAMS].join(', ')}
    FROM taken WHERE NOT (${COUNTS_NOTHING})
  )
  ${addingToRollups('moved')}`;

/**
 * For tags and the like that have the address in them. Call it once the timelines are redacted,
 * which has moved their own counts. That leaves empty rows, and the counts of expired events.
 */
export async function eraseFromRollups(database: Database, batch: ErasureBatch): Promise<void> {
  const workspace = uuidOf(batch.workspaceId);
  const query = `
    SELECT to_jsonb(named) AS key, value || ' ' || qualifier AS text
    FROM (SELECT DISTINCT dimension, value, qualifier FROM rollups WHERE workspace_id = $1) named`;

  // A row is found by its name. Under a new one, the batch's other addresses would miss it.
  const rename = (dimension: Dimension, name: string): string =>
    groupValue(
      dimension,
      batch.addresses.reduce((text, address) => address.redact(text), name),
    );

  await forMentions<{ dimension: Dimension; value: string; qualifier: string }>(
    database,
    batch,
    { query, parameters: [workspace], size: 10 },
    async (sql, address, found) => {
      await holdPeriods(sql);
      const groups = found.filter((group) => address.redact(group) !== group);
      for (const { dimension, value, qualifier } of groups) {
        const renamed = [value, qualifier].map((name) => rename(dimension, name));
        await sql.query(MOVE, [workspace, dimension, value, qualifier, ...renamed]);
      }
      return groups.length;
    },
  );
}

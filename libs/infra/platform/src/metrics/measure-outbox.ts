import type { Sql } from '@mailtrail/database';
import type { Registry } from 'prom-client';
import { addScrapedGauge } from './scraped-gauge';

const measured = new WeakMap<Registry, Set<string>>();

/** Shows how many rows wait in an outbox, which grows for as long as the stream is away. */
export function measureOutbox(registry: Registry, sql: Sql, { table }: { table: string }): void {
  const tables = measured.get(registry) ?? new Set<string>();
  measured.set(registry, tables.add(table));
  const name = 'mailtrail_outbox_rows';
  if (registry.getSingleMetric(name)) return;

  const help = 'Records that are stored, and wait to be published.';
  addScrapedGauge(registry, { name, help, labelNames: ['outbox'] }, () =>
    Promise.all(
      [...tables].map(async (outbox): Promise<[{ outbox: string }, number]> => {
        const counted = sql.query<{ count: number }>(`SELECT count(*)::float8 FROM ${outbox}`);
        const [row] = await counted.catch(() => []);
        return [{ outbox }, row?.count ?? NaN];
      }),
    ),
  );
}

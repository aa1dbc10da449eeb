// Raw lines to queryable events with every service running, beside what PostgreSQL can do alone.
import { copyRate, singleRate } from '../rig/baselines.mjs';
import { startCluster, startEmbedded } from '../rig/deployment.mjs';
import { topSpeed } from '../rig/load.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';

export async function measure() {
  const cluster = await inScratch(async (scratch) => {
    const deployment = await startCluster(scratch);
    const run = await topSpeed(scratch, deployment);
    report('Pipeline on Kafka', run);
    const { database, services } = deployment;
    await Promise.all(Object.values(services).map(({ stop }) => stop()));
    const bytes = await bytesPerEvent(database);

    const copy = await copyRate(database);
    figure('COPY of the event rows', copy, 'a second');
    figure('share of COPY', (100 * run.rate) / copy, '%');
    const single = await singleRate(database);
    figure('one event to a transaction', single, 'a second');
    figure('as fast as that', run.rate / single, 'times');

    heading('Stored for each event, with indexes');
    for (const { name, size } of bytes) figure(name, size, 'bytes');
    return run;
  });

  const embedded = await inScratch(async (scratch) =>
    topSpeed(scratch, await startEmbedded(scratch)),
  );
  report('Pipeline, embedded', embedded);
  figure('as fast as on Kafka', embedded.rate / cluster.rate, 'times');
}

function report(title, { lines, events, seconds, rate, cpu }) {
  heading(`${title}: ${lines} lines, ${events} events`);
  figure('events', rate, 'a second');
  figure('lines', lines / seconds, 'a second');
  for (const [name, used] of Object.entries(cpu))
    figure(`processor time for each event: ${name}`, (1e6 * used) / events, 'µs');
}

/** The tables that take a byte or more, with the partitions of each together, and all tables. */
function bytesPerEvent(database) {
  return database.query(
    `SELECT coalesce(name, 'in all') AS name, sum(size)::float8 AS size
     FROM (
       SELECT coalesce(pg_partition_root(oid), oid)::text AS name,
         pg_total_relation_size(oid)::float8 / (SELECT count(*) FROM events) AS size
       FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace
     ) tables
     GROUP BY ROLLUP (name) HAVING sum(size) >= 1 ORDER BY 2 DESC`,
  );
}

// What the benchmarks ask the PostgreSQL store's tables, where the API would disturb the measurement.
const countOf = async (database, ...query) => Number((await database.query(...query))[0].count);

export const storedEvents = (database) => countOf(database, 'SELECT count(*) FROM events');

/** The rollups change in the events' own transaction, and cost next to nothing to poll. */
export const countedOutcomes = (database) =>
  countOf(
    database,
    `SELECT coalesce(sum(accepted + delivered + bounced), 0) AS count
     FROM rollups WHERE (workspace_id, dimension, grain) = ((SELECT id FROM workspaces), 'category', 'day')`,
  );

/** A search by subject that has no index to help it. */
export const scanSubjects = (database, word) =>
  countOf(database, 'SELECT count(*) FROM messages WHERE subject ILIKE $1', [`%${word}%`]);

/** The tables that take a byte or more, with the partitions of each together, and all tables. */
export function bytesPerEvent(database) {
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

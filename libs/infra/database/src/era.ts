// Cursors compare transaction ids, and a restore breaks their order: another server's counter may be
// anywhere, and that of restored files has gone back. So each run of a server on a database is an era,
// and `in_era()` lifts each of its ids above those of all earlier eras. An era's first id comes from
// the clock, since a restored database cannot know of the eras that followed its backup.
/** Nanoseconds, which pass faster than any server uses up ids. */
const CLOCK = 'extract(epoch FROM clock_timestamp()) * 1e9';
/** More ids than an era uses, for when the clock is behind that of the era before. */
const LONGEST_ERA = 1e12;

/**
 * Begins an era, unless this run of the server has begun one on these tables. Each connection does
 * this first. The shift is kept as a function's body, which PostgreSQL inlines, so that a row pays for
 * no look-up. It is odd and `in_era()` doubles an id, since no snapshot may have an id whose lower
 * half is zero.
 */
export const ENTER_ERA = `
  DO $$
  DECLARE begun bigint;
  BEGIN
    IF to_regclass('era') IS NULL OR current_setting('transaction_read_only')::boolean THEN
      RETURN;
    END IF;
    UPDATE era
    SET began_at = now(), server_started_at = pg_postmaster_start_time(), table_oid = tableoid,
      restores = restores + (table_oid NOT IN (0, tableoid))::int,
      first_id = CASE WHEN ${CLOCK} > first_id THEN ${CLOCK} ELSE first_id + ${LONGEST_ERA} END
    WHERE (server_started_at, table_oid) <> (pg_postmaster_start_time(), tableoid)
    RETURNING first_id INTO begun;
    IF FOUND THEN
      EXECUTE format(
        'CREATE OR REPLACE FUNCTION era_shift() RETURNS bigint STABLE PARALLEL SAFE RETURN %L::bigint',
        (begun - 2 * pg_current_xact_id()::text::bigint) | 1
      );
    END IF;
  END $$`;

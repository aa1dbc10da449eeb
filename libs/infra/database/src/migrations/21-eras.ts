import { SqlMigration } from './sql-migration';

export class Eras1797811200021 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE era (
      first_id bigint NOT NULL,
      began_at timestamptz NOT NULL,
      server_started_at timestamptz NOT NULL,
      -- That of this table, which a restore from a dump changes.
      table_oid oid NOT NULL,
      restored_at timestamptz
    );
    INSERT INTO era VALUES (0, now(), '-infinity', 0);

    CREATE FUNCTION era_shift() RETURNS bigint STABLE PARALLEL SAFE RETURN 0::bigint;
    -- Ids are doubled and the shift is odd, since no snapshot may have an id whose lower half is zero.
    CREATE FUNCTION in_era(id xid8) RETURNS xid8 STABLE PARALLEL SAFE
      RETURN (2 * id::text::bigint + era_shift())::text::xid8;
    CREATE FUNCTION era_xact_id() RETURNS xid8 RETURN in_era(pg_current_xact_id());

    -- It runs as its owner, since a service's role need have no right to replace a function.
    CREATE FUNCTION enter_era() RETURNS void LANGUAGE plpgsql
      SECURITY DEFINER SET search_path FROM CURRENT AS $$
    DECLARE
      -- Nanoseconds pass faster than any server uses up ids.
      clock bigint := extract(epoch FROM clock_timestamp()) * 1e9;
      begun bigint;
    BEGIN
      UPDATE era SET
        -- For a clock that is behind, the step is more ids than an era uses.
        first_id = CASE WHEN clock > first_id THEN clock ELSE first_id + 1e12 END,
        began_at = now(),
        server_started_at = pg_postmaster_start_time(),
        table_oid = tableoid,
        restored_at = CASE WHEN table_oid IN (0, tableoid) THEN restored_at ELSE now() END
      WHERE (server_started_at, table_oid) <> (pg_postmaster_start_time(), tableoid)
      RETURNING first_id INTO begun;
      IF FOUND THEN
        -- As a function's body the shift is inlined, so that a row pays for no look-up.
        EXECUTE format(
          'CREATE OR REPLACE FUNCTION era_shift() RETURNS bigint STABLE PARALLEL SAFE RETURN %L::bigint',
          (begun - 2 * pg_current_xact_id()::text::bigint) | 1
        );
      END IF;
    END $$;

    DO $$
    DECLARE stamped regclass;
    BEGIN
      -- A change to a partitioned table reaches its partitions.
      FOR stamped IN
        SELECT attrelid FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
        WHERE attname = 'recorded_xid' AND atthasdef AND NOT relispartition
          AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'era'::regclass)
        ORDER BY attrelid
      LOOP
        EXECUTE format('ALTER TABLE %s ALTER recorded_xid SET DEFAULT era_xact_id()', stamped);
      END LOOP;
    END $$;
  `;
}

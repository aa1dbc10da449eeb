import { SqlMigration } from './sql-migration';

export class Eras1797811200021 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE era (
      first_id bigint NOT NULL,
      began_at timestamptz NOT NULL,
      server_started_at timestamptz NOT NULL,
      -- That of this table, which a restore from a dump changes.
      table_oid oid NOT NULL,
      restores integer NOT NULL DEFAULT 0
    );
    INSERT INTO era VALUES (0, now(), '-infinity', 0);

    CREATE FUNCTION era_shift() RETURNS bigint STABLE PARALLEL SAFE RETURN 0::bigint;
    CREATE FUNCTION in_era(id xid8) RETURNS xid8 STABLE PARALLEL SAFE
      RETURN (2 * id::text::bigint + era_shift())::text::xid8;
    CREATE FUNCTION era_xact_id() RETURNS xid8 RETURN in_era(pg_current_xact_id());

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

import { SqlMigration } from './sql-migration';

export class StreamLanes1797811200023 extends SqlMigration {
  protected readonly sql = `
    -- A lane is a workspace's id, or empty. The bytes are those of the values before compression.
    ALTER TABLE log_batches ADD lane text NOT NULL DEFAULT '', ADD bytes integer;
    -- The next offset of each lane in which the group is past next_offset.
    ALTER TABLE log_offsets ADD ahead jsonb NOT NULL DEFAULT '{}';
  `;
}

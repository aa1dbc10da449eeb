import { TimeColumn } from '@mailtrail/database';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { IdentityRow } from '../rows';
import type { Scheduling } from '../rules/scheduling';

/** Its ids stay UUIDs, so that it is the same row that `changeIdentity` locks. */
@Entity('identities')
export class IdentityEntity implements IdentityRow {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('uuid')
  workspace_id!: string;

  @Column('text')
  handle!: string;

  @Column('text')
  display_name!: string;

  @Column('text')
  status!: IdentityRow['status'];

  @Column('jsonb')
  scheduling!: Scheduling;

  @Column('integer', { default: 0 })
  last_seq!: number;

  @TimeColumn({ nullable: true })
  last_cold_at!: string | null;

  @TimeColumn({ nullable: true })
  dispatch_at!: string | null;

  @TimeColumn({ default: () => 'now()' })
  created_at!: string;
}

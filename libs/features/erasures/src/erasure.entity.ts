import { IdColumn, TimeColumn } from '@mailtrail/database';
import { Column, Entity } from 'typeorm';

@Entity('erasures')
export class ErasureEntity {
  @IdColumn('era', { primary: true })
  id!: string;

  @IdColumn('ws')
  workspace_id!: string;

  @Column('text')
  digest!: string;

  /** Kept only until the work is done. It is sealed for the row's UUID. */
  @Column('bytea', { nullable: true })
  sealed_address!: Buffer | null;

  @TimeColumn({ default: () => 'now()' })
  created_at!: string;

  @TimeColumn({ nullable: true })
  erased_until!: string | null;

  @Column('text', { nullable: true })
  waiting_for!: string | null;

  /** The driver gives a `bigint` as text. */
  @Column('bigint', { default: 0 })
  rows_changed!: string;

  @TimeColumn({ nullable: true })
  completed_at!: string | null;
}

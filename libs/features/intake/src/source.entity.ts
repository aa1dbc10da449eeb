import { IdColumn, TimeColumn } from '@mailtrail/database';
import type { FormatName } from '@mailtrail/events';
import { Column, Entity } from 'typeorm';

@Entity('sources')
export class SourceEntity {
  @IdColumn('src', { primary: true })
  id!: string;

  @IdColumn('ws')
  workspace_id!: string;

  @Column('text')
  name!: string;

  @Column('text')
  format!: FormatName;

  @Column('text')
  timezone!: string;

  @Column('bytea', { nullable: true })
  sealed_secret!: Buffer | null;

  @Column('integer', { nullable: true })
  tolerance_seconds!: number | null;

  @TimeColumn({ default: () => 'now()' })
  created_at!: string;
}

import { IdColumn, TimeColumn } from '@mailtrail/database';
import { Column, Entity } from 'typeorm';

@Entity('workspaces')
export class WorkspaceEntity {
  @IdColumn('ws', { primary: true })
  id!: string;

  @Column('text')
  name!: string;

  @Column('boolean', { default: false })
  is_default!: boolean;

  @TimeColumn({ default: () => 'now()' })
  created_at!: string;
}

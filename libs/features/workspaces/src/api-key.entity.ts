import { IdColumn, TimeColumn } from '@mailtrail/database';
import { Column, Entity } from 'typeorm';
import type { Scope } from './scopes';

@Entity('api_keys')
export class ApiKeyEntity {
  @IdColumn('key', { primary: true })
  id!: string;

  @IdColumn('ws')
  workspace_id!: string;

  @Column('text')
  name!: string;

  @Column('bytea', { select: false })
  hash!: Buffer;

  @Column('text')
  last_four!: string;

  @Column('text', { array: true })
  scopes!: Scope[];

  @Column('text', { nullable: true })
  subaccount_id!: string | null;

  @TimeColumn({ default: () => 'now()' })
  created_at!: string;

  @TimeColumn({ nullable: true })
  revoked_at!: string | null;
}

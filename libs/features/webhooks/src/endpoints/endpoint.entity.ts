import { TimeColumn } from '@mailtrail/database';
import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EndpointRow, EndpointStatus, StatusReason } from '../rules/endpoint';
import type { EventChoice, WebhookStream } from '../rules/event-types';

/** Its ids stay UUIDs, so that it is the same row that the queue's statements read. */
@Entity('webhook_endpoints')
export class EndpointEntity implements EndpointRow {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('uuid')
  workspace_id!: string;

  @Column('text')
  url!: string;

  @Column('text')
  description!: string;

  @Column('text', { default: 'email' })
  stream!: WebhookStream;

  @Column('text', { array: true })
  events!: EventChoice[];

  @Column('text', { array: true, default: '{}' })
  include!: EndpointRow['include'];

  @Column('text', { nullable: true })
  subaccount_id!: string | null;

  @Column('integer', { nullable: true })
  rate_limit!: number | null;

  @Column('text', { default: 'active' })
  status!: EndpointStatus;

  @Column('text', { nullable: true })
  status_reason!: StatusReason | null;

  @Column('integer', { default: 0 })
  failures!: number;

  @TimeColumn({ nullable: true })
  first_failed_at!: string | null;

  @TimeColumn({ nullable: true })
  last_failed_at!: string | null;

  @TimeColumn({ nullable: true })
  held_until!: string | null;

  @TimeColumn({ default: () => `date_trunc('milliseconds', now())` })
  created_at!: string;

  @TimeColumn({ default: () => 'now()' })
  updated_at!: string;
}

// Writes go straight to a period's partition, which spares planning for all the others.
import { BulkTable } from '@mailtrail/database';
import type { LegRow } from '../../rules/rows';
import type {
  SearchableEvent,
  SearchableMessage,
  SearchableRecipient,
} from '../../rules/search/searchable';
import { partitionOf } from '../periods/partitions.sql';

export type StoredMessage = SearchableMessage & { period: number; recorded_at: string };

export const messagesIn = (period: number): BulkTable<SearchableMessage> =>
  new BulkTable<SearchableMessage>(partitionOf('messages', period), ['workspace_id', 'id'], {
    workspace_id: 'uuid',
    id: 'uuid',
    created_at: 'timestamptz',
    status: 'text',
    category: 'text',
    message_id_header: 'text',
    sender: 'text',
    sender_key: 'text',
    subject: 'text',
    size_bytes: 'bigint',
    host: 'text',
    queue_ids: 'text[]',
    tags: 'jsonb',
    metadata: 'jsonb',
    labels: 'jsonb',
    carrier: 'text',
    send_id: 'uuid',
    label_basis: 'jsonb',
    accepted_count: 'int',
    processed_count: 'int',
    deferred_count: 'int',
    delivered_count: 'int',
    bounced_count: 'int',
    complained_count: 'int',
    rejected_count: 'int',
    recipient_domains: 'text[]',
    is_restored: 'boolean',
    sending_domain: 'text',
    keywords: 'text[]',
  });

export const recipientsIn = (period: number): BulkTable<SearchableRecipient> =>
  new BulkTable<SearchableRecipient>(
    partitionOf('recipients', period),
    ['workspace_id', 'email_id', 'id'],
    {
      workspace_id: 'uuid',
      email_id: 'uuid',
      id: 'uuid',
      role: 'text',
      address: 'text',
      address_key: 'text',
      original_address: 'text',
      status: 'text',
      accepted_at: 'timestamptz',
      processed_at: 'timestamptz',
      delivered_at: 'timestamptz',
      deferral_count: 'int',
      open_count: 'int',
      click_count: 'int',
      rejection_reason: 'text',
      bounce_type: 'text',
      bounce_code: 'text',
      bounce_description: 'text',
      bounce_rule: 'text',
      enhanced_status: 'text',
      late_bounce: 'jsonb',
      handed_to: 'text',
      held_at: 'timestamptz',
      mailbox_provider: 'text',
      mailbox_provider_region: 'text',
      other_addresses: 'text',
      provider_key: 'text',
      keywords: 'text[]',
    },
  );

type StoredEvent = SearchableEvent & { revised_xid?: string };

export const eventsIn = (period: number): BulkTable<StoredEvent> =>
  new BulkTable<StoredEvent>(
    partitionOf('events', period),
    ['workspace_id', 'email_id', 'recipient_id', 'id'],
    {
      workspace_id: 'uuid',
      email_id: 'uuid',
      recipient_id: 'uuid',
      id: 'uuid',
      type: 'email_event_type',
      occurred_at: 'timestamptz',
      recorded_at: 'timestamptz',
      source_partition: 'int',
      source_offset: 'bigint',
      detail: 'jsonb',
      is_restored: 'boolean',
      is_backfill: 'boolean',
      published_as: 'uuid',
      told_by: 'uuid',
      result_type: 'text',
      initial_type: 'text',
      keywords: 'text[]',
      revised_xid: 'xid8',
    },
  );

export const legRowsIn = (period: number): BulkTable<LegRow> =>
  new BulkTable<LegRow>(partitionOf('legs', period), ['workspace_id', 'id'], {
    workspace_id: 'uuid',
    email_id: 'uuid',
    recipient_id: 'uuid',
    leg_email_id: 'uuid',
    id: 'uuid',
    accepted_at: 'timestamptz',
    names: 'text[]',
    story: 'jsonb',
  });

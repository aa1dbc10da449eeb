import type { Result } from './result-schema';

export type FilterName =
  | 'events'
  | 'event_ids'
  | 'subjects'
  | 'campaigns'
  | 'templates'
  | 'ip_pools'
  | 'ab_tests'
  | 'ab_test_versions'
  | 'sending_domains'
  | 'from_addresses'
  | 'subaccounts'
  | 'transmissions'
  | 'queue_ids'
  | 'messages'
  | 'recipients'
  | 'recipient_domains'
  | 'mailbox_providers'
  | 'mailbox_provider_regions'
  | 'exact_recipient_domains'
  | 'exact_mailbox_providers'
  | 'reasons'
  | 'bounce_classes'
  | 'bounce_codes'
  | 'sending_ips'
  | 'tag'
  | 'metadata';

/** All filters must match, each with any of its values, but `tag` and `metadata` with all of theirs. */
export type Filters = Partial<Record<FilterName, string[]>>;

export interface SearchRequest {
  from?: string;
  to?: string;
  filters: Filters;
  perPage: number;
  cursor?: string;
}

export interface SearchPage {
  total: number;
  cursors: Partial<Record<'first' | 'previous' | 'next' | 'last', string>>;
  /** Read from the store as they are taken, and with no connection held in between. */
  results: AsyncIterable<Result[]>;
}

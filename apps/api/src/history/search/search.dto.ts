import { RESULT_TYPES, resultSchema, type FilterName } from '@mailtrail/history';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { searchErrorSchema } from '../../http/api-error';
import { timestamp } from '../../http/validation';
import { labelFilter } from '../groups';

const BY_KEYWORD = 'Matched by keyword.';
const BY_SEGMENT = 'Matched by keyword, and periods split them too.';

/** The filters whose values come in one parameter, with a delimiter between them. */
export type ListFilter = Exclude<FilterName, 'tag' | 'metadata'>;

export const FILTER_NOTES: Record<ListFilter, string> = {
  events: `Any of ${RESULT_TYPES.join(', ')}. The last two are left out unless named.`,
  event_ids: 'Values of `event_id`.',
  messages: "Message ids, Message-ID headers, or the source's own ids.",
  queue_ids: "The mail server's queue ids.",
  transmissions: 'Transmission ids.',
  recipients: 'Addresses.',
  recipient_domains: BY_SEGMENT,
  exact_recipient_domains: 'Domains, without their subdomains.',
  from_addresses: 'Addresses.',
  sending_domains: BY_SEGMENT,
  subjects: BY_KEYWORD,
  bounce_classes: 'Numbers.',
  bounce_codes: 'Of a failure: its enhanced status, else its reply code, else `unknown`.',
  reasons: BY_KEYWORD,
  campaigns: BY_KEYWORD,
  templates: BY_KEYWORD,
  sending_ips: 'IP addresses.',
  ip_pools: BY_KEYWORD,
  subaccounts: 'Subaccount ids.',
  mailbox_providers: BY_KEYWORD,
  exact_mailbox_providers: 'Whole names, in any case.',
  mailbox_provider_regions: BY_KEYWORD,
  ab_tests: BY_KEYWORD,
  ab_test_versions: 'Numbers. Needs `ab_tests`.',
};

const once = z.string({ error: 'give it once, with a delimiter between its values' });
const filters = Object.fromEntries(
  Object.entries(FILTER_NOTES).map(([name, note]) => [name, once.optional().describe(note)]),
) as Record<ListFilter, z.ZodOptional<z.ZodString>>;

/** SparkPost's clients leave out the seconds and the zone. */
const time = z.preprocess(
  (text) =>
    typeof text === 'string'
      ? text.replace(/(T\d\d:\d\d)(?![:\d])/, '$1:00').replace(/T[\d:.]+$/, '$&Z')
      : text,
  timestamp,
);
const error = 'expected a whole number from 1 to 10000';

export class SearchQuery extends createZodDto(
  z.strictObject({
    from: time.optional().describe('Inclusive. By default, 24 hours ago.'),
    to: time.optional().describe('Exclusive. By default, a minute ago.'),
    cursor: z.string().default('initial').describe('As the links of an answer give it.'),
    per_page: z.coerce
      .number({ error })
      .int({ error })
      .min(1, error)
      .max(10_000, error)
      .default(1000),
    delimiter: z
      .string()
      .min(1)
      .max(8)
      .default(',')
      .describe('Goes between the values of a filter.'),
    ...filters,
    tag: labelFilter,
    metadata: labelFilter,
  }),
) {}

const link = z.string().optional();

export class SearchResults extends createZodDto(
  z.object({
    results: z.array(resultSchema),
    total_count: z.int(),
    links: z
      .object({ first: link, previous: link, next: link, last: link })
      .describe('Paths on this server. There are none if all results fit one page.'),
  }),
) {}

export class SearchErrors extends createZodDto(searchErrorSchema) {}

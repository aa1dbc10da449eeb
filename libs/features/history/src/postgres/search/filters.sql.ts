import { addressKey, domainOf, idPattern, uuidOf, type IdPrefix } from '@mailtrail/events';
import { KEYWORDS, type Splitter } from '../../rules/search/keywords';
import type { FilterName, Filters } from '../../rules/search/search-request';
import { PROVIDER_KEY } from '../rollups/groups.sql';
import { allOf, type Clause } from './clauses';
import { hasHeader, hasQueueId } from './ids.sql';
import { hasMetadata, hasTags } from './labels.sql';

type Table = 'messages' | 'recipients' | 'events';

interface Filter {
  table: Table;
  /** Its values are alternatives, but for those of tags and metadata. */
  clause(values: string[], workspace: string): Clause;
}

/** Any of the terms, and all keywords of that term. A term with no keyword matches nothing. */
function byKeywords(table: Table, split: Splitter): Filter {
  return {
    table,
    clause(values) {
      const terms = values.flatMap((value) => {
        const [term, released = term] = [split(value), split.asReleased?.(value)];
        // Until history has caught up after an upgrade, it has rows in the other form.
        return released.join() === term.join() ? [term] : [term, released];
      });
      const single = terms.filter((term) => term.length === 1).flat();
      const several = terms.filter((term) => term.length > 1);
      const text = ['keywords && $?', ...several.map(() => 'keywords @> $?')].join(' OR ');
      return [text, single, ...several];
    },
  };
}

/** The keywords find the candidates by their index, and `column` must then equal a value. */
function exactly(keywords: Filter, column: string, keyOf: (value: string) => string): Filter {
  return {
    table: keywords.table,
    clause(values, workspace) {
      const [text, ...parameters] = keywords.clause(values, workspace);
      return [`(${text}) AND ${column} = ANY($?)`, ...parameters, values.map(keyOf)];
    },
  };
}

/** It also matches a message that has a leg with one of the values for a name, or for its email id. */
function orByLegs(filter: Filter): Filter {
  return {
    table: 'messages',
    clause(values, workspace) {
      const [text, ...parameters] = filter.clause(values, workspace);
      const joined = `SELECT email_id FROM legs
        WHERE workspace_id = $? AND (names && $? OR leg_email_id = ANY($?))`;
      const ids = uuidsAmong(values, 'em');
      return [`${text} OR id = ANY(ARRAY(${joined}))`, ...parameters, workspace, values, ids];
    },
  };
}

export function uuidsAmong(values: string[], prefix: IdPrefix): string[] {
  const pattern = idPattern(prefix);
  return values.filter((value) => pattern.test(value)).map(uuidOf);
}

/** All filters but `events` and `event_ids`, which choose among an event's results. */
const FILTERS = {
  subjects: byKeywords('messages', KEYWORDS.subject),
  campaigns: byKeywords('messages', KEYWORDS.campaign),
  templates: byKeywords('messages', KEYWORDS.template),
  ip_pools: byKeywords('messages', KEYWORDS.ipPool),
  ab_tests: byKeywords('messages', KEYWORDS.abTest),
  ab_test_versions: byKeywords('messages', KEYWORDS.abTestVersion),
  sending_domains: byKeywords('messages', KEYWORDS.sendingDomain),
  from_addresses: byKeywords('messages', KEYWORDS.from),
  subaccounts: byKeywords('messages', KEYWORDS.subaccount),
  tag: { table: 'messages', clause: hasTags },
  metadata: { table: 'messages', clause: (values) => hasMetadata(values) ?? ['true'] },
  transmissions: orByLegs(byKeywords('messages', KEYWORDS.transmission)),
  queue_ids: orByLegs({ table: 'messages', clause: (values) => hasQueueId(values) }),
  messages: orByLegs({
    table: 'messages',
    clause(values) {
      const [text, ...headers] = hasHeader(values.map((value) => value.replace(/^<(.*)>$/s, '$1')));
      return [
        `id = ANY($?) OR keywords && $? OR ${text}`,
        uuidsAmong(values, 'em'),
        values.flatMap(KEYWORDS.sourceId),
        ...headers,
      ];
    },
  }),

  recipients: {
    table: 'recipients',
    clause: (values) => ['address_key = ANY($?)', values.map(addressKey)],
  },
  recipient_domains: byKeywords('recipients', KEYWORDS.recipientDomain),
  mailbox_providers: byKeywords('recipients', KEYWORDS.provider),
  mailbox_provider_regions: byKeywords('recipients', KEYWORDS.region),
  exact_recipient_domains: exactly(
    byKeywords('recipients', KEYWORDS.recipientDomain),
    `substring(address_key FROM '@([^@]*)$')`,
    (domain) => domainOf(`@${domain}`),
  ),
  exact_mailbox_providers: exactly(
    byKeywords('recipients', KEYWORDS.provider),
    PROVIDER_KEY,
    (name) => name.toLowerCase(),
  ),

  reasons: byKeywords('events', KEYWORDS.reason),
  bounce_classes: byKeywords('events', KEYWORDS.bounceClass),
  bounce_codes: {
    table: 'events',
    clause: (values) => [
      `type IN ('email.deferred', 'email.bounced', 'email.out_of_band_bounce') AND coalesce(
         nullif(detail ->> 'enhanced_status', ''), nullif(detail ->> 'bounce_code', ''), 'unknown'
       ) = ANY($?)`,
      values,
    ],
  },
  sending_ips: {
    table: 'events',
    clause: (values) => [
      `lower(detail ->> 'sending_ip') = ANY($?)`,
      values.map((ip) => ip.toLowerCase()),
    ],
  },
} satisfies Record<Exclude<FilterName, 'events' | 'event_ids'>, Filter>;

/** What the given filters ask of the rows of one table. */
export function clauseOn(table: Table, workspaceId: string, filters: Filters): Clause | undefined {
  return allOf(
    Object.entries(FILTERS).map(([name, filter]) => {
      const values = filter.table === table ? filters[name as FilterName] : undefined;
      return values && filter.clause(values, uuidOf(workspaceId));
    }),
  );
}

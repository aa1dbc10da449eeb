import type { Conditions, Sql } from '@mailtrail/database';
import { addressKey, uuidOf, type Reach } from '@mailtrail/events';
import type { Group } from '../../rules/counts/dimensions';
import type { RecipientFilter } from '../../rules/finding/recipient-filter';
import { KEYWORDS } from '../../rules/search/keywords';
import { isKept } from '../periods/periods.sql';
import { partsWithin } from '../read/within-reach.sql';
import {
  countedAs,
  GROUPS,
  IS_OWN_EVENT,
  IS_OWN_MESSAGE,
  IS_NO_RELAY_TROUBLE,
  isIn,
} from '../rollups/groups.sql';
import { allOf, clauseIf, exists, narrowed, type Clause } from '../search/clauses';
import { hasMetadata } from '../search/labels.sql';
import { matchPaste } from './match-paste.sql';

export interface Matching {
  /** Over `recipients r`. */
  where: Conditions;
  /** Whether each recipient's own row decides, so that it is cheap to test one after another. */
  isByRow: boolean;
}

const ofFailure = (field: string): string => `coalesce(r.late_bounce ->> '${field}', r.${field})`;

export async function matchRecipients(
  sql: Sql,
  reach: Reach,
  filter: RecipientFilter,
): Promise<Matching> {
  const others = allOf([
    filter.q === undefined ? undefined : await matchPaste(sql, reach.workspaceId, filter.q),
    exists(`messages m WHERE ${IS_OWN_MESSAGE}`, onMessage(filter)),
    exists(`events e WHERE ${IS_OWN_EVENT}`, onEvent(filter)),
  ]);
  // Every recipient has that time, and the index of times asks for it.
  const where = partsWithin(reach).and(isKept('r')).and('r.accepted_at IS NOT NULL');
  const isByRow = !others && reach.subaccountId === undefined;
  return { where: narrowed(where, allOf([onRecipient(filter), others])), isByRow };
}

/** It is the recipient's address, or its alias. */
export function isTo(address: string): Clause {
  return ['r.address_key = $? OR r.keywords && $?', addressKey(address), KEYWORDS.alias(address)];
}

function onRecipient(filter: RecipientFilter): Clause | undefined {
  const { address, bounce_code, handed_to } = filter;
  return allOf([
    address === undefined ? undefined : isTo(address),
    ['r.email_id = $?', filter.email_id && uuidOf(filter.email_id)],
    ['r.accepted_at >= $?', filter.created_after],
    ['r.accepted_at < $?', filter.created_before],
    ['r.status = ANY($?)', filter.status],
    [`(r.status = 'bounced' OR r.late_bounce IS NOT NULL) = $?`, filter.has_bounced],
    [`${ofFailure('bounce_type')} = $?`, filter.bounce_type],
    [`${ofFailure('bounce_rule')} = $?`, filter.bounce_rule],
    [`$? IN (${ofFailure('bounce_code')}, ${ofFailure('enhanced_status')})`, bounce_code],
    ['(r.held_at IS NOT NULL) = $?', filter.held],
    handed_to === '*' ? ['r.handed_to IS NOT NULL'] : ['lower(r.handed_to) = lower($?)', handed_to],
    ['r.mailbox_provider_region = $?', filter.mailbox_provider_region],
    inGroups('r', filter.groups),
  ]);
}

function onMessage({ sender, metadata, groups }: RecipientFilter): Clause | undefined {
  return allOf([
    sender === undefined
      ? undefined
      : ['m.keywords && $?', KEYWORDS.from(sender).concat(KEYWORDS.envelope(sender))],
    hasMetadata(metadata),
    inGroups('m', groups),
  ]);
}

function onEvent(filter: RecipientFilter): Clause | undefined {
  const { had, counted_as: figure, groups = [] } = filter;
  const asked = allOf([
    ['e.type = ANY($?)', had],
    figure && [`(${countedAs(figure)}) AND NOT e.is_restored`],
    ['e.occurred_at >= $?', filter.occurred_after],
    ['e.occurred_at < $?', filter.occurred_before],
    inGroups('e', groups),
  ]);
  if (!asked) return undefined;

  const dimensions = groups.map(({ dimension }) => dimension);
  if (filter.mailbox_provider_region !== undefined) dimensions.push('mailbox_provider');
  const hasResult = figure ? figure !== 'processed' : had && !had.includes('email.processed');
  return allOf([
    asked,
    // The index of times has all other events.
    clauseIf(hasResult === true, 'e.result_type IS NOT NULL'),
    ...dimensions.map((dimension): Clause | undefined => {
      const { owner, counts } = GROUPS[dimension];
      // Mail that was only accepted has a provider too, though no figure counts it there.
      return counts ? [owner === 'r' && !figure ? IS_NO_RELAY_TROUBLE : counts] : undefined;
    }),
  ]);
}

function inGroups(owner: string, groups: Group[] = []): Clause | undefined {
  return allOf(groups.filter(({ dimension }) => GROUPS[dimension].owner === owner).map(isIn));
}

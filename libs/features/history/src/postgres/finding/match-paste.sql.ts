import { Conditions, type Sql } from '@mailtrail/database';
import { domainOf, uuidOf } from '@mailtrail/events';
import { readPaste, type Readings } from '../../rules/finding/read-paste';
import { KEYWORDS, type Splitter } from '../../rules/search/keywords';
import { isTelling } from '../../rules/search/words';
import { allOf, anyOf, clauseIf, type Clause } from '../search/clauses';
import { hasHeader, hasQueueId } from '../search/ids.sql';

/** Up to this many matches are looked up first, and their recipients then by key. */
const FEW = 2000;

/** As the index `recipients_parts` has it. */
const ADDRESSES = `(address_key || coalesce(' ' || other_addresses, ''))`;

/** Unlike `info@` or `support@`, which many domains have. */
const RARE_NAME = /^(?=[^@]*[\d._+-])[^@]{6,}@/;

const within = (text: string): string => `%${text.replace(/[\\%_]/g, '\\$&')}%`;
const hasAny = (keywords: readonly string[]): Clause | undefined =>
  clauseIf(keywords.length > 0, 'keywords && $?', keywords);

/** A word is a keyword of its field, or else a part of one. */
const hasWords = (words: string[], field?: Splitter): Clause | undefined =>
  allOf(words.map((word) => hasAny(KEYWORDS.word(word).concat(field?.(word) ?? []))));

/**
 * The condition on `r` that it fits a paste. As in the search of events, the planner cannot tell how
 * rare a match is, so this finds out.
 */
export async function matchPaste(sql: Sql, workspaceId: string, paste: string): Promise<Clause> {
  const readings = readPaste(paste);
  const matches = (table: string, clause: Clause | undefined): Clause => [
    `FROM ${table} WHERE workspace_id = $? AND (${clause?.[0] ?? 'false'})`,
    uuidOf(workspaceId),
    ...(clause?.slice(1) ?? []),
  ];
  const [recipients, ...first] = matches('recipients', onRecipients(readings));
  const [events, ...second] = matches('events', onEvents(readings));
  const [legs, ...third] = matches('legs', onLegs(readings));
  const [messages, ...fourth] = matches('messages', onMessages(readings));
  const values = [...first, ...second, ...third, ...fourth];
  const ofRecipients = `SELECT period, email_id, id ${recipients}
    UNION ALL SELECT period, email_id, recipient_id ${events}
    UNION ALL SELECT period, email_id, recipient_id ${legs}`;

  const probe = new Conditions().and(
    `WITH found AS MATERIALIZED (${ofRecipients} UNION ALL SELECT period, id, NULL ${messages})
     SELECT * FROM found LIMIT ${FEW + 1}`,
    ...values,
  );
  const found = await sql.query<{ period: number; email_id: string; id: string | null }>(
    probe.text,
    probe.parameters,
  );
  if (found.length > FEW) {
    return [
      `(r.period, r.email_id, r.id) IN (
         ${ofRecipients}
         UNION ALL SELECT period, email_id, id
         FROM (SELECT workspace_id, period, id AS email_id ${messages}) m
           JOIN recipients USING (workspace_id, period, email_id)
       )`,
      ...values,
    ];
  }
  // IS TRUE keeps the last two lists out of the index scan, which would try every pair.
  return [
    'r.period = ANY($?) AND r.email_id = ANY($?) AND (r.id = ANY($?) OR r.email_id = ANY($?)) IS TRUE',
    [...new Set(found.map(({ period }) => period))],
    [...new Set(found.map(({ email_id }) => email_id))],
    found.flatMap(({ id }) => id ?? []),
    found.flatMap(({ id, email_id }) => (id ? [] : email_id)),
  ];
}

/** The index is slow to read through a big domain, so it is asked for the name alone if that is rare. */
function hasAddressPart(part: string): Clause {
  const name = RARE_NAME.exec(part)?.[0] ?? part;
  return [`${ADDRESSES} LIKE $? AND strpos(${ADDRESSES}, $?) > 0`, within(name), part];
}

/** With what its legs told, where its timeline does not show that. */
function onRecipients(readings: Readings): Clause | undefined {
  const { addressParts, names, ids, recipientIds, phrases } = readings;
  return anyOf([
    ...addressParts.map(hasAddressPart),
    hasAny(ids.flatMap(KEYWORDS.id).concat(names.flatMap(KEYWORDS.word))),
    ...phrases.map((words) => hasWords(words.filter(isTelling))),
    clauseIf(recipientIds.length > 0, 'id = ANY($?)', recipientIds.map(uuidOf)),
  ]);
}

function onEvents({ names, phrases }: Readings): Clause | undefined {
  return anyOf([hasAny(names.flatMap(KEYWORDS.word)), ...phrases.map(isInReply)]);
}

function isInReply(words: string[]): Clause | undefined {
  if (words.length === 0 || words.some(isTelling))
    return hasWords(words.filter(isTelling), KEYWORDS.reason);
  // The index leaves these words out for a delivery.
  const patterns = words.map((word) => `\\m${word.replaceAll('.', '\\.')}\\M`);
  return anyOf([hasWords(words, KEYWORDS.reason), [`detail ->> 'response' ~* ALL($?)`, patterns]]);
}

function onLegs({ emailIds, recipientIds }: Readings): Clause | undefined {
  return clauseIf(
    emailIds.length + recipientIds.length > 0,
    'leg_email_id = ANY($?) OR id = ANY($?)',
    emailIds.map(uuidOf),
    recipientIds.map(uuidOf),
  );
}

function onMessages({ names, ids, emailIds, phrases }: Readings): Clause | undefined {
  const domains = names
    .filter((name) => /^[^@]+\.[^@]+$/.test(name))
    .map((name) => domainOf(`@${name}`));
  return anyOf([
    hasAny([
      ...ids.flatMap(KEYWORDS.id),
      ...names.flatMap(KEYWORDS.from),
      ...names.flatMap(KEYWORDS.envelope),
    ]),
    hasHeader(ids, { inAnyCase: true }),
    hasQueueId(ids, { inAnyCase: true }),
    ...phrases.map((words) => hasWords(words, KEYWORDS.subject)),
    ...domains.map((domain): Clause => [
      'keywords @> $? AND sending_domain = $?',
      KEYWORDS.sendingDomain(domain),
      domain,
    ]),
    clauseIf(emailIds.length > 0, 'id = ANY($?)', emailIds.map(uuidOf)),
  ]);
}

import { columns, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { mergeMessageFacts, noRecipients, type MessageStory } from '@mailtrail/lifecycle';
import { isRegrouped } from '../../rules/counts/dimensions';
import { knownMessage, type KnownMessage } from '../../rules/fold/known-message';
import { messageFactsOf, toMessageRow } from '../../rules/row-mapping';
import type { SearchableEvent, SearchableRecipient } from '../../rules/search/searchable';
import { loadTraces } from '../expire/traces.sql';
import type { StoredMessage } from './tables';

const UUID_LENGTH = 36;

/**
 * Locks and loads the messages that exist already. Two copies that both find a message new cannot
 * both store it: the primary key fails the second, whose next try finds it here.
 */
export async function loadStored(
  sql: Sql,
  stories: MessageStory[],
  oldestPeriod: number,
): Promise<KnownMessage<StoredMessage>[]> {
  const known = new Map<string, KnownMessage<StoredMessage>>(
    stories.map(knownMessage).map((each) => [`${each.email_id} ${each.workspace_id}`, each]),
  );
  const workspaces = [...new Set(Array.from(known.values(), (each) => each.workspace_id))];
  const idsOf = (keys: string[]): string[] => keys.map((key) => key.slice(0, UUID_LENGTH));

  const rows = await sql.query<StoredMessage>(
    `SELECT * FROM messages
     WHERE id = ANY($1) AND workspace_id = ANY($2) AND period >= $3
     ORDER BY id, workspace_id
     FOR UPDATE`,
    [idsOf([...known.keys()]), workspaces, oldestPeriod],
  );
  const named: Named[] = [];
  for (const row of rows) {
    const message = known.get(`${row.id} ${row.workspace_id}`);
    if (!message) continue;
    const { story } = message;
    message.stored = row;
    message.facts = mergeMessageFacts(messageFactsOf(row), story.facts);
    // If its counts move to other groups, those of all its recipients do.
    const isWhole = isRegrouped(row, {
      ...row,
      ...toMessageRow(story, message.facts, noRecipients()),
    });
    const ids = isWhole ? [null] : [...story.recipients.keys()].map(uuidOf);
    for (const id of ids) named.push({ message, row, id });
  }
  await loadRecipients(sql, named);

  const mayHaveExpired = [...known].filter(([, { stored }]) => stored?.is_restored ?? true);
  const traces = await loadTraces(sql, idsOf(mayHaveExpired.map(([key]) => key)));
  for (const [key, message] of mayHaveExpired) message.trace = traces.get(key);

  // New messages are inserted in this order by every copy, so that two cannot wait for each other.
  return [...known].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, message]) => message);
}

interface Named {
  message: KnownMessage;
  row: StoredMessage;
  /** Null stands for all of the message's recipients. */
  id: string | null;
}

async function loadRecipients(sql: Sql, named: Named[]): Promise<void> {
  if (named.length === 0) return;
  const keys = columns(
    named,
    ({ row }) => row.workspace_id,
    ({ row }) => row.id,
    ({ row }) => row.period,
    ({ id }) => id,
  );
  // OFFSET 0 makes it one look-up for each key, in the one partition that the key names.
  const rowsOf = <Row>(table: string, recipient: string): Promise<(Row & { place: number })[]> =>
    sql.query(
      `SELECT place::int, found.*
       FROM unnest($1::uuid[], $2::uuid[], $3::int[], $4::uuid[])
           WITH ORDINALITY AS named (workspace_id, email_id, period, id, place),
         LATERAL (
           SELECT * FROM ${table}
           WHERE (workspace_id, email_id, period) = (named.workspace_id, named.email_id, named.period)
             AND ${recipient} BETWEEN coalesce(named.id, '${'0'.repeat(32)}') AND coalesce(named.id, '${'f'.repeat(32)}')
           OFFSET 0
         ) found
       ${table === 'events' ? 'ORDER BY occurred_at, type, found.id' : ''}`,
      keys,
    );
  const recipientsAt = (place: number): KnownMessage['recipients'] | undefined =>
    named[place - 1]?.message.recipients;

  for (const row of await rowsOf<SearchableRecipient>('recipients', 'id')) {
    recipientsAt(row.place)?.set(row.id, { row, events: [] });
  }
  for (const row of await rowsOf<SearchableEvent>('events', 'recipient_id')) {
    recipientsAt(row.place)?.get(row.recipient_id)?.events.push(row);
  }
}

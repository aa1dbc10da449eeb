import { columns, Conditions, type Sql } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { OF_MESSAGE, OF_RECIPIENT, type Hit, type ResultRow } from '../../rules/search/result-row';
import { asOf } from './find-results.sql';

/** Completes hits, in their order. One whose message has expired since is left out. */
export async function loadResults(
  sql: Sql,
  workspaceId: string,
  hits: Hit[],
  snapshot: string,
): Promise<ResultRow[]> {
  const keys = columns(
    hits,
    (hit) => hit.email_id,
    (hit) => hit.recipient_id,
    (hit) => hit.id,
  );
  const version = asOf(new Conditions([], [uuidOf(workspaceId), ...keys]), snapshot);
  const rows = await sql.query<Omit<ResultRow, keyof Hit> & { place: number }>(
    `SELECT place::int, message.*, recipient.*, event.*
     FROM unnest($2::uuid[], $3::uuid[], $4::uuid[])
         WITH ORDINALITY AS hit (email_id, recipient_id, id, place),
       LATERAL (
         SELECT period, ${OF_MESSAGE.join(', ')} FROM messages
         WHERE workspace_id = $1 AND id = hit.email_id
         ORDER BY period DESC LIMIT 1
       ) message,
       LATERAL (
         SELECT ${OF_RECIPIENT.join(', ')} FROM recipients
         WHERE workspace_id = $1 AND period = message.period
           AND email_id = hit.email_id AND id = hit.recipient_id
         LIMIT 1
       ) recipient,
       LATERAL (
         SELECT detail FROM event_versions
         WHERE workspace_id = $1 AND period = message.period
           AND email_id = hit.email_id AND recipient_id = hit.recipient_id AND id = hit.id
           AND ${version.text}
         LIMIT 1
       ) event
     ORDER BY place`,
    version.parameters,
  );
  return rows.map((row) => Object.assign(row, hits[row.place - 1] as Hit));
}

import {
  inWorkspace,
  readStretch,
  type Conditions,
  type Sql,
  type Stretch,
} from '@mailtrail/database';
import { addressKey, idOf, uuidOf, type Reach } from '@mailtrail/events';
import { storedForms, type MessageFilter, type MessageOutline } from '@mailtrail/history';
import { markInMessageId } from '../rules/marks';
import type { Send } from '../rules/send';
import type { QueueStatus } from './send-view';

const QUEUE_STATUS = `CASE
  WHEN is_canceled THEN 'canceled' WHEN due_at > now() THEN 'scheduled' ELSE 'accepted'
END`;

/** As the index `sends_subaccount` has it. */
const SUBACCOUNT = `send -> 'labels' ->> 'subaccount_id'`;

/** What a send's own row can be asked. */
export interface SendFilter extends Omit<MessageFilter, 'status' | 'queue_id'> {
  status?: QueueStatus;
}

export type Listed = Pick<MessageOutline, 'id' | 'created_at'>;

export async function listSends(
  sql: Sql,
  reach: Reach,
  filter: SendFilter,
  stretch: Stretch,
): Promise<Listed[]> {
  const rows = await readStretch<Listed>(
    sql,
    {
      table: 'sends',
      select: 'id, created_at',
      where: matching(reach, filter),
      orderBy: ['created_at', 'id'],
      direction: 'DESC',
    },
    stretch,
  );
  return rows.map(({ id, created_at }) => ({ id: idOf('em', id), created_at }));
}

export async function getSends(
  sql: Sql,
  reach: Reach,
  emailIds: string[],
): Promise<{ send: Send; status: QueueStatus }[]> {
  if (emailIds.length === 0) return [];
  const where = matching(reach, { ids: emailIds });
  return sql.query(
    `SELECT send, ${QUEUE_STATUS} AS status FROM sends WHERE ${where.text}`,
    where.parameters,
  );
}

export async function sendsAmong(
  sql: Sql,
  reach: Reach,
  emailIds: string[],
  subaccount_id?: string,
): Promise<Set<string>> {
  if (emailIds.length === 0) return new Set();
  const where = matching(reach, { ids: emailIds, subaccount_id });
  const rows = await sql.query<{ id: string }>(
    `SELECT id FROM sends WHERE ${where.text}`,
    where.parameters,
  );
  return new Set(rows.map(({ id }) => idOf('em', id)));
}

export function sendsWithin({ workspaceId, subaccountId }: Reach): Conditions {
  return inWorkspace(workspaceId).and(`${SUBACCOUNT} = $?`, subaccountId);
}

function matching(reach: Reach, filter: SendFilter): Conditions {
  const { header, tags } = storedForms(filter);
  const marked = markInMessageId(header)?.emailId;
  return sendsWithin(reach)
    .and(`${SUBACCOUNT} = $?`, filter.subaccount_id)
    .and('id = ANY ($?)', filter.ids?.map(uuidOf))
    .and('created_at >= $?', filter.created_after)
    .and('created_at < $?', filter.created_before)
    .and(`${QUEUE_STATUS} = $?`, filter.status)
    .and(`send ->> 'category' = $?`, filter.category)
    .and(`send -> 'tags' @> $?`, tags)
    .and('sender_key = $?', filter.from && addressKey(filter.from))
    .and('recipient_keys @> ARRAY[$?]', filter.to && addressKey(filter.to))
    .and(`id = $? AND send ->> 'message_id_header' = $?`, marked ? uuidOf(marked) : null, header);
}

import {
  inWorkspace,
  paginate,
  readStretch,
  type Conditions,
  type Page,
  type Sql,
  type Stretch,
} from '@mailtrail/database';
import { addressKey, idOf, uuidOf, type Reach } from '@mailtrail/events';
import { eventView, type EventView } from '@mailtrail/lifecycle';
import type { EventsRequest, MessageOutline, RecipientsRequest } from '../../history-store';
import { timelineEventOf } from '../../rules/row-mapping';
import type { EventRow, LegRow, RecipientRow } from '../../rules/rows';
import { storedForms, type MessageFilter } from '../../rules/views/message-filter';
import { toRecipient } from '../../rules/views/recipient-view';
import type { Recipient } from '../../rules/views/schemas';
import { allOf, narrowed, type Clause } from '../search/clauses';
import { hasHeader, hasQueueId } from '../search/ids.sql';
import { hasTags } from '../search/labels.sql';
import { loadViews } from './load-views.sql';
import { isOfSubaccount, messagesWithin } from './within-reach.sql';

export async function listMessages(
  sql: Sql,
  reach: Reach,
  filter: MessageFilter,
  stretch: Stretch,
): Promise<MessageOutline[]> {
  const rows = await readStretch<MessageOutline>(
    sql,
    {
      table: 'messages',
      select: 'id, created_at, status',
      where: matching(reach, filter),
      orderBy: ['created_at', 'id'],
      direction: 'DESC',
    },
    stretch,
  );
  return rows.map(({ id, created_at, status }) => ({ id: idOf('em', id), created_at, status }));
}

export async function listRecipients(
  sql: Sql,
  reach: Reach,
  emailId: string,
  request: RecipientsRequest,
): Promise<Page<Recipient>> {
  const page = await paginate(
    sql,
    {
      table: 'recipients',
      select: 'email_id, id',
      where: ofMessage(reach, emailId)
        .and('address_key = $?', request.recipient && addressKey(request.recipient))
        .and('status = $?', request.status),
      orderBy: ['id'],
      direction: 'ASC',
      toItem: (key: Pick<RecipientRow, 'email_id' | 'id'>) => key,
    },
    request,
  );
  return { ...page, data: await loadViews(sql, uuidOf(reach.workspaceId), page.data, toRecipient) };
}

export async function listEvents(
  sql: Sql,
  reach: Reach,
  givenId: string,
  request: EventsRequest,
): Promise<Page<EventView>> {
  const { emailId, recipient } = await homeOf(
    sql,
    reach.workspaceId,
    givenId,
    request.recipient_id,
  );
  return paginate(
    sql,
    {
      table: 'events',
      where: ofMessage(reach, emailId)
        .and('type = $?', request.type)
        .and('recipient_id = $?', recipient),
      orderBy: ['occurred_at', 'type', 'id'],
      direction: 'ASC',
      toItem: (row: EventRow) => eventView(idOf('er', row.recipient_id), timelineEventOf(row)),
    },
    request,
  );
}

/** The message and the recipient's UUID that stand for some ids, which may be those of a leg. */
async function homeOf(
  sql: Sql,
  workspaceId: string,
  emailId: string,
  recipientId: string | undefined,
): Promise<{ emailId: string; recipient?: string }> {
  if (recipientId === undefined) return { emailId };
  const [leg] = await sql.query<Pick<LegRow, 'email_id' | 'recipient_id'>>(
    `SELECT email_id, recipient_id FROM legs
     WHERE workspace_id = $1 AND id = $2 AND $3 IN (email_id, leg_email_id)`,
    [uuidOf(workspaceId), uuidOf(recipientId), uuidOf(emailId)],
  );
  if (!leg) return { emailId, recipient: uuidOf(recipientId) };
  return { emailId: idOf('em', leg.email_id), recipient: leg.recipient_id };
}

/** Naming the period spares a look into every other partition. */
function ofMessage(reach: Reach, emailId: string): Conditions {
  const { workspaceId, subaccountId } = reach;
  const id = uuidOf(emailId);
  const [message, ...values] = allOf([
    ['workspace_id = $? AND id = $?', uuidOf(workspaceId), id],
    isOfSubaccount(subaccountId),
  ]) as Clause;
  return inWorkspace(workspaceId)
    .and('email_id = $?', id)
    .and(`period = (SELECT max(period) FROM messages WHERE ${message})`, ...values);
}

function matching(reach: Reach, filter: MessageFilter): Conditions {
  const { workspaceId } = reach;
  const { header } = storedForms(filter);
  const where = messagesWithin(reach)
    .and('id = ANY ($?)', filter.ids?.map(uuidOf))
    .and('created_at >= $?', filter.created_after)
    .and('created_at < $?', filter.created_before)
    .and('status = $?', filter.status)
    .and(`coalesce(category, 'marketing') = $?`, filter.category)
    .and(...hasTags(filter.tag))
    .and('sender_key = $?', filter.from && addressKey(filter.from))
    .and(
      'id IN (SELECT email_id FROM recipients WHERE workspace_id = $? AND address_key = $?)',
      uuidOf(workspaceId),
      filter.to && addressKey(filter.to),
    );
  return narrowed(
    where,
    allOf([
      isOfSubaccount(filter.subaccount_id),
      header === undefined ? undefined : hasHeader([header]),
      filter.queue_id === undefined ? undefined : withQueueId(workspaceId, filter.queue_id),
    ]),
  );
}

/** Its own or a leg's. As an array, so that the index is used. */
function withQueueId(workspaceId: string, id: string): Clause {
  const [text, ...values] = hasQueueId([id]);
  return [
    `id = ANY (ARRAY(
       SELECT id FROM messages WHERE workspace_id = $? AND ${text}
       UNION ALL
       SELECT email_id FROM legs WHERE workspace_id = $? AND names @> ARRAY[$?]
     ))`,
    uuidOf(workspaceId),
    ...values,
    uuidOf(workspaceId),
    id,
  ];
}

import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  paginate,
  type Conditions,
  type List,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import {
  addressKey,
  idOf,
  uuidOf,
  type Category,
  type EmailEventType,
  type MessageStatus,
  type RecipientStatus,
} from '@mailtrail/events';
import { eventView, type EventView } from '@mailtrail/lifecycle';
import { timelineEventOf } from '../../rules/row-mapping';
import type { EventRow } from '../../rules/rows';
import { toRecipient } from '../../rules/views/recipient-view';
import type { Message, Recipient } from '../../rules/views/schemas';
import { MESSAGE_COLUMNS, toMessage, type MessageViewRow } from './get-messages.sql';

export interface MessageFilter {
  created_after?: string;
  created_before?: string;
  status?: MessageStatus;
  category?: Category;
  /** Each is `name` or `name:value`, and all must match. */
  tag?: string[];
  to?: string;
  from?: string;
  message_id_header?: string;
  queue_id?: string;
}

/** Reads what the projector stores. */
@Injectable()
export class Timelines {
  constructor(private readonly database: Database) {}

  /** What `paginate` needs to list the messages that match. */
  messageList(workspaceId: string, filter: MessageFilter): List<MessageViewRow, Message> {
    return {
      table: 'messages',
      select: MESSAGE_COLUMNS,
      where: matching(workspaceId, filter),
      orderBy: ['created_at', 'id'],
      direction: 'DESC',
      toItem: toMessage,
    };
  }

  async messagesWithIds(workspaceId: string, emailIds: string[]): Promise<Message[]> {
    if (emailIds.length === 0) return [];
    const rows = await this.database.query<MessageViewRow>(
      `SELECT ${MESSAGE_COLUMNS} FROM messages WHERE workspace_id = $1 AND id = ANY ($2)`,
      [uuidOf(workspaceId), emailIds.map(uuidOf)],
    );
    return rows.map(toMessage);
  }

  async has(workspaceId: string, emailId: string): Promise<boolean> {
    const rows = await this.database.query(
      'SELECT FROM messages WHERE workspace_id = $1 AND id = $2',
      [uuidOf(workspaceId), uuidOf(emailId)],
    );
    return rows.length > 0;
  }

  recipients(
    workspaceId: string,
    emailId: string,
    request: PageRequest & { recipient?: string; status?: RecipientStatus },
  ): Promise<Page<Recipient>> {
    return paginate(
      this.database,
      {
        table: 'recipients',
        where: ofMessage(workspaceId, emailId)
          .and('address_key = $?', request.recipient && addressKey(request.recipient))
          .and('status = $?', request.status),
        orderBy: ['id'],
        direction: 'ASC',
        toItem: toRecipient,
      },
      request,
    );
  }

  events(
    workspaceId: string,
    emailId: string,
    request: PageRequest & { type?: EmailEventType; recipient_id?: string },
  ): Promise<Page<EventView>> {
    return paginate(
      this.database,
      {
        table: 'events',
        where: ofMessage(workspaceId, emailId)
          .and('type = $?', request.type)
          .and('recipient_id = $?', request.recipient_id && uuidOf(request.recipient_id)),
        orderBy: ['occurred_at', 'type', 'id'],
        direction: 'ASC',
        toItem: (row: EventRow) => eventView(idOf('er', row.recipient_id), timelineEventOf(row)),
      },
      request,
    );
  }
}

/** Naming the period spares a look into every other partition. */
function ofMessage(workspaceId: string, emailId: string): Conditions {
  const [workspace, id] = [uuidOf(workspaceId), uuidOf(emailId)];
  return inWorkspace(workspaceId)
    .and('email_id = $?', id)
    .and(
      'period = (SELECT max(period) FROM messages WHERE workspace_id = $? AND id = $?)',
      workspace,
      id,
    );
}

function matching(workspaceId: string, filter: MessageFilter): Conditions {
  const { header, tags } = storedForms(filter);
  return inWorkspace(workspaceId)
    .and('created_at >= $?', filter.created_after)
    .and('created_at < $?', filter.created_before)
    .and('status = $?', filter.status)
    .and(`coalesce(category, 'marketing') = $?`, filter.category)
    .and('tags @> $?', tags)
    .and('sender_key = $?', filter.from && addressKey(filter.from))
    .and('left(message_id_header, 200) = left($?, 200) AND message_id_header = $?', header, header)
    .and(HAD_QUEUE_ID, uuidOf(workspaceId), filter.queue_id)
    .and(
      'id IN (SELECT email_id FROM recipients WHERE workspace_id = $? AND address_key = $?)',
      uuidOf(workspaceId),
      filter.to && addressKey(filter.to),
    );
}

/** A condition on a row of `table`: the message with its id has a timeline, of which this holds. */
export function hasTimeline(table: string, condition: string): string {
  return `EXISTS (
    SELECT FROM messages
    WHERE (messages.workspace_id, messages.id) = (${table}.workspace_id, ${table}.id) AND ${condition}
  )`;
}

/** A condition on an `id`, for a workspace and a queue id. As an array, so that the index is used. */
export const HAD_QUEUE_ID =
  'id = ANY (ARRAY(SELECT id FROM messages WHERE workspace_id = $? AND queue_ids @> ARRAY[$?]))';

/** A filter's Message-ID and tags, in the form in which they are stored. */
export function storedForms(filter: MessageFilter): { header?: string; tags?: string } {
  const tags = filter.tag?.map((tag) => {
    const [name, ...value] = tag.split(':');
    return { name, value: value.length > 0 ? value.join(':') : undefined };
  });
  return {
    header: filter.message_id_header?.replace(/^<(.*)>$/s, '$1'),
    tags: tags && JSON.stringify(tags),
  };
}

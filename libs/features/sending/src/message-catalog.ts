import { Injectable } from '@nestjs/common';
import {
  Database,
  inWorkspace,
  paginate,
  TimedReads,
  type Conditions,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { addressKey, uuidOf } from '@mailtrail/events';
import {
  HAD_QUEUE_ID,
  hasTimeline,
  storedForms,
  Timelines,
  type Message,
  type MessageFilter,
} from '@mailtrail/history';
import { markInMessageId } from './rules/marks';
import type { Send } from './rules/send';
import { sendView, type MessageView, type QueueStatus } from './send-view';

const QUEUE_STATUS = `CASE
  WHEN is_canceled THEN 'canceled' WHEN due_at > now() THEN 'scheduled' ELSE 'accepted'
END`;
const SEND_COLUMNS = `id, created_at, send, ${QUEUE_STATUS} AS status`;
const IS_NO_SEND = `NOT EXISTS (
  SELECT FROM sends WHERE (sends.id, sends.workspace_id) = (messages.id, messages.workspace_id)
)`;

interface SendRow {
  send: Send;
  status: QueueStatus;
}

/**
 * Every message of a workspace. A send is found by its own row, which exists from the 202 on, and
 * never by its timeline, which comes later. So it has one place in the list, and appears there once.
 */
@Injectable()
export class MessageCatalog {
  constructor(
    private readonly database: Database,
    private readonly timelines: Timelines,
    private readonly reads: TimedReads,
  ) {}

  async page(
    workspaceId: string,
    request: MessageFilter & PageRequest,
  ): Promise<Page<MessageView>> {
    const others = this.timelines.messageList(workspaceId, request);
    const page = await this.reads.run((sql) =>
      paginate<SendRow, SendRow | Message>(
        sql,
        {
          table: 'sends',
          select: SEND_COLUMNS,
          where: matching(workspaceId, request),
          orderBy: ['created_at', 'id'],
          direction: 'DESC',
          toItem: (row) => row,
          mergedWith: { ...others, where: others.where.and(IS_NO_SEND) },
        },
        request,
      ),
    );

    const ids = page.data.flatMap((item) => ('send' in item ? item.send.id : []));
    const timelines = await this.timelines.messagesWithIds(workspaceId, ids);
    const viewOf = ({ send, status }: SendRow): MessageView =>
      sendView(
        send,
        status,
        timelines.find(({ id }) => id === send.id),
      );
    return { ...page, data: page.data.map((item) => ('send' in item ? viewOf(item) : item)) };
  }

  async get(workspaceId: string, emailId: string): Promise<MessageView | undefined> {
    const [timeline] = await this.timelines.messagesWithIds(workspaceId, [emailId]);
    const row = await this.sendRow(workspaceId, emailId);
    return row ? sendView(row.send, row.status, timeline) : timeline;
  }

  async has(workspaceId: string, emailId: string): Promise<boolean> {
    if (await this.timelines.has(workspaceId, emailId)) return true;
    return (await this.sendRow(workspaceId, emailId)) !== undefined;
  }

  private async sendRow(workspaceId: string, emailId: string): Promise<SendRow | undefined> {
    const [row] = await this.database.query<SendRow>(
      `SELECT ${SEND_COLUMNS} FROM sends WHERE workspace_id = $1 AND id = $2`,
      [uuidOf(workspaceId), uuidOf(emailId)],
    );
    return row;
  }
}

function matching(workspaceId: string, filter: MessageFilter): Conditions {
  const { header, tags } = storedForms(filter);
  const marked = markInMessageId(header)?.emailId;
  const where = inWorkspace(workspaceId)
    .and('created_at >= $?', filter.created_after)
    .and('created_at < $?', filter.created_before)
    .and(`send ->> 'category' = $?`, filter.category)
    .and(`send -> 'tags' @> $?`, tags)
    .and('sender_key = $?', filter.from && addressKey(filter.from))
    .and('recipient_keys @> ARRAY[$?]', filter.to && addressKey(filter.to))
    .and(`id = $? AND send ->> 'message_id_header' = $?`, marked ? uuidOf(marked) : null, header)
    .and(HAD_QUEUE_ID, uuidOf(workspaceId), filter.queue_id);

  const { status } = filter;
  if (status === 'scheduled' || status === 'canceled' || status === 'accepted') {
    const hasMovedOn = hasTimeline('sends', `status <> 'accepted'`);
    return where.and(`${QUEUE_STATUS} = $? AND NOT ${hasMovedOn}`, status);
  }
  return where.and(hasTimeline('sends', 'status = $?'), status);
}

import { Injectable } from '@nestjs/common';
import {
  Database,
  pageThrough,
  TimedReads,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import { HistoryStore, type MessageFilter } from '@mailtrail/history';
import { MessageList } from './message-list';
import { sendView, type MessageView } from './send-view';
import { getSends, sendsAmong } from './sends.sql';

/** Every message of a workspace: those in history, and the sends that are not there yet. */
@Injectable()
export class MessageCatalog {
  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly reads: TimedReads,
  ) {}

  async page(
    workspaceId: string,
    request: MessageFilter & PageRequest,
    signal?: AbortSignal,
  ): Promise<Page<MessageView>> {
    const { database, history, reads } = this;
    const list = new MessageList({ database, history, reads }, workspaceId, request, signal);
    const page = await pageThrough(list, request);
    return { ...page, data: await this.views(workspaceId, page.data, signal) };
  }

  async get(workspaceId: string, emailId: string): Promise<MessageView | undefined> {
    const [view] = await this.views(workspaceId, [emailId]);
    if (view) return view;
    const joined = await this.history.findMessageId(workspaceId, emailId);
    return joined === undefined ? undefined : (await this.views(workspaceId, [joined]))[0];
  }

  /** The id of the message that an email id stands for, which is another once its legs have joined one. */
  async resolve(workspaceId: string, emailId: string): Promise<string | undefined> {
    const stored = await this.history.findMessageId(workspaceId, emailId);
    return stored ?? [...(await sendsAmong(this.database, workspaceId, [emailId]))][0];
  }

  /** In the order of the ids. One that names nothing is left out. */
  private async views(
    workspaceId: string,
    emailIds: string[],
    signal?: AbortSignal,
  ): Promise<MessageView[]> {
    const timelines = await this.history.getMessages(workspaceId, emailIds, signal);
    const sends = await getSends(this.database, workspaceId, emailIds);
    return emailIds.flatMap((id) => {
      const timeline = timelines.find((each) => each.id === id);
      const own = sends.find(({ send }) => send.id === id);
      return own ? sendView(own.send, own.status, timeline) : (timeline ?? []);
    });
  }
}

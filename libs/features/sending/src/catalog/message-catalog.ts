import { Injectable } from '@nestjs/common';
import {
  Database,
  pageThrough,
  TimedReads,
  type Page,
  type PageRequest,
} from '@mailtrail/database';
import type { Reach } from '@mailtrail/events';
import { HistoryStore, type MessageFilter } from '@mailtrail/history';
import { MessageList } from './message-list';
import { sendView, type MessageView } from './send-view';
import { getSends, sendsAmong } from './sends.sql';

/** Every message within a reach: those in history, and the sends that are not there yet. */
@Injectable()
export class MessageCatalog {
  constructor(
    private readonly database: Database,
    private readonly history: HistoryStore,
    private readonly reads: TimedReads,
  ) {}

  async page(
    reach: Reach,
    request: MessageFilter & PageRequest,
    signal?: AbortSignal,
  ): Promise<Page<MessageView>> {
    const { database, history, reads } = this;
    const list = new MessageList({ database, history, reads }, reach, request, signal);
    const page = await pageThrough(list, request);
    return { ...page, data: await this.views(reach, page.data, signal) };
  }

  async get(reach: Reach, emailId: string): Promise<MessageView | undefined> {
    const [view] = await this.views(reach, [emailId]);
    if (view) return view;
    const joined = await this.history.findMessageId(reach, emailId);
    return joined === undefined ? undefined : (await this.views(reach, [joined]))[0];
  }

  /** The id of the message that an email id stands for, which is another once its legs have joined one. */
  async resolve(reach: Reach, emailId: string): Promise<string | undefined> {
    const stored = await this.history.findMessageId(reach, emailId);
    return stored ?? [...(await sendsAmong(this.database, reach, [emailId]))][0];
  }

  /** In the order of the ids. One that names nothing is left out. */
  private async views(
    reach: Reach,
    emailIds: string[],
    signal?: AbortSignal,
  ): Promise<MessageView[]> {
    const timelines = await this.history.getMessages(reach, emailIds, signal);
    const sends = await getSends(this.database, reach, emailIds);
    return emailIds.flatMap((id) => {
      const timeline = timelines.find((each) => each.id === id);
      const own = sends.find(({ send }) => send.id === id);
      return own ? sendView(own.send, own.status, timeline) : (timeline ?? []);
    });
  }
}

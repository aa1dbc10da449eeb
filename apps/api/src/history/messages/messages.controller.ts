import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { NotFoundError } from '@mailtrail/events';
import { causeOfEvent, isAnswer } from '@mailtrail/explanations';
import { HistoryStore } from '@mailtrail/history';
import { MessageCatalog } from '@mailtrail/sending';
import { WorkspaceId } from '../../access/caller';
import { Operation } from '../../access/operation';
import { Abandoned, Timed } from '../../http/read-turns';
import { IdParam } from '../../http/validation';
import {
  EventPage,
  EventQuery,
  Message,
  MessagePage,
  MessageQuery,
  RecipientPage,
  RecipientQuery,
} from './messages.dto';

@Controller('v1/email/messages')
export class MessagesController {
  constructor(
    private readonly catalog: MessageCatalog,
    private readonly history: HistoryStore,
  ) {}

  @Get()
  @Timed()
  @Operation('read', 'List messages, newest first')
  @ApiOkResponse({ type: MessagePage })
  list(
    @WorkspaceId() workspaceId: string,
    @Query() query: MessageQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<MessagePage> {
    return this.catalog.page(workspaceId, query, signal);
  }

  @Get(':id')
  @Operation('read', 'Get a message')
  @ApiOkResponse({ type: Message })
  async get(
    @WorkspaceId() workspaceId: string,
    @IdParam('em', 'message') id: string,
  ): Promise<Message> {
    const message = await this.catalog.get(workspaceId, id);
    if (!message) throw new NotFoundError('message');
    return message;
  }

  @Get(':id/recipients')
  @Operation('read', "List a message's recipients")
  @ApiOkResponse({ type: RecipientPage })
  async recipients(
    @WorkspaceId() workspaceId: string,
    @IdParam('em', 'message') id: string,
    @Query() query: RecipientQuery,
  ): Promise<RecipientPage> {
    return this.history.listRecipients(workspaceId, await this.resolve(workspaceId, id), query);
  }

  @Get(':id/events')
  @Operation('read', "List a message's events, oldest first")
  @ApiOkResponse({ type: EventPage })
  async events(
    @WorkspaceId() workspaceId: string,
    @IdParam('em', 'message') id: string,
    @Query() query: EventQuery,
  ): Promise<EventPage> {
    const page = await this.history.listEvents(
      workspaceId,
      await this.resolve(workspaceId, id),
      query,
    );
    const data = page.data.map((event) => ({
      ...event,
      cause: causeOfEvent(event),
      is_answer: isAnswer(event),
    }));
    return { ...page, data };
  }

  private async resolve(workspaceId: string, id: string): Promise<string> {
    const found = await this.catalog.resolve(workspaceId, id);
    if (!found) throw new NotFoundError('message');
    return found;
  }
}

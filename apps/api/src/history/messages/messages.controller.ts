import { Controller, Get, Query } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { NotFoundError, type Reach } from '@mailtrail/events';
import { causeOfEvent, isAnswer } from '@mailtrail/explanations';
import { HistoryStore } from '@mailtrail/history';
import { MessageCatalog } from '@mailtrail/sending';
import { CallerReach } from '../../access/caller';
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
    @CallerReach() reach: Reach,
    @Query() query: MessageQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<MessagePage> {
    return this.catalog.page(reach, query, signal);
  }

  @Get(':id')
  @Operation('read', 'Get a message')
  @ApiOkResponse({ type: Message })
  async get(@CallerReach() reach: Reach, @IdParam('em', 'message') id: string): Promise<Message> {
    const message = await this.catalog.get(reach, id);
    if (!message) throw new NotFoundError('message');
    return message;
  }

  @Get(':id/recipients')
  @Operation('read', "List a message's recipients")
  @ApiOkResponse({ type: RecipientPage })
  async recipients(
    @CallerReach() reach: Reach,
    @IdParam('em', 'message') id: string,
    @Query() query: RecipientQuery,
  ): Promise<RecipientPage> {
    return this.history.listRecipients(reach, await this.resolve(reach, id), query);
  }

  @Get(':id/events')
  @Operation('read', "List a message's events, oldest first")
  @ApiOkResponse({ type: EventPage })
  async events(
    @CallerReach() reach: Reach,
    @IdParam('em', 'message') id: string,
    @Query() query: EventQuery,
  ): Promise<EventPage> {
    const page = await this.history.listEvents(reach, await this.resolve(reach, id), query);
    const data = page.data.map((event) => ({
      ...event,
      cause: causeOfEvent(event),
      is_answer: isAnswer(event),
    }));
    return { ...page, data };
  }

  private async resolve(reach: Reach, id: string): Promise<string> {
    const found = await this.catalog.resolve(reach, id);
    if (!found) throw new NotFoundError('message');
    return found;
  }
}

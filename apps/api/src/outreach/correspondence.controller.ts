import { Body, Controller, Get, Param, Patch, Query, Res } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import {
  Conversations,
  DoNotContactList,
  EventStream,
  Recipients,
  type IdentityRow,
} from '@mailtrail/outreach';
import type { FastifyReply } from 'fastify';
import { Audit, type Auditor } from '../audit/audit';
import { Abandoned, Timed, Waits } from '../http/read-turns';
import { IdParam } from '../http/validation';
import {
  Conversation,
  ConversationHeading,
  ConversationPage,
  ConversationQuery,
  DoNotContactPage,
  DoNotContactQuery,
  IdentityEvents,
  IdentityRecipient,
  PullQuery,
  ReadMark,
  RecipientPath,
  RecipientUpdate,
  SkippedMailPage,
} from './correspondence.dto';
import { ListQuery } from './identities.dto';
import { Named, OnIdentity } from './route';

@Controller('v1/identities/:handle')
export class CorrespondenceController {
  constructor(
    private readonly conversations: Conversations,
    private readonly recipients: Recipients,
    private readonly stops: DoNotContactList,
    private readonly stream: EventStream,
  ) {}

  @Get('events')
  @Waits()
  @OnIdentity('read', "Read an identity's events in order, or wait for the next")
  @ApiOkResponse({ type: IdentityEvents })
  async events(
    @Named() identity: IdentityRow,
    @Query() query: PullQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<IdentityEvents> {
    const batch = await this.stream.pull(identity, query);
    // A connection that is kept alive would hold up a server that is stopping.
    if (this.stream.isClosed) reply.header('Connection', 'close');
    return batch;
  }

  @Get('conversations')
  @Timed()
  @OnIdentity('read', 'List or search conversations')
  @ApiOkResponse({ type: ConversationPage })
  list(
    @Named() identity: IdentityRow,
    @Query() query: ConversationQuery,
    @Abandoned() signal: AbortSignal,
  ): Promise<ConversationPage> {
    return this.conversations.page(identity, query, signal);
  }

  @Get('conversations/:id')
  @Timed()
  @OnIdentity('read', 'Get a conversation with its messages, and its queued and unsent mail')
  @ApiOkResponse({ type: Conversation })
  get(
    @Named() identity: IdentityRow,
    @IdParam('conv', 'conversation') id: string,
  ): Promise<Conversation> {
    return this.conversations.get(identity, id);
  }

  @Patch('conversations/:id')
  @OnIdentity('send', 'Mark a conversation as read or unread')
  @ApiOkResponse({ type: ConversationHeading })
  mark(
    @Named() identity: IdentityRow,
    @IdParam('conv', 'conversation') id: string,
    @Body() body: ReadMark,
  ): Promise<ConversationHeading> {
    return this.conversations.mark(identity, id, body);
  }

  @Get('do-not-contact')
  @OnIdentity('read', 'List the addresses that an identity may not write to, each with its cause')
  @ApiOkResponse({ type: DoNotContactPage })
  doNotContact(
    @Named() identity: IdentityRow,
    @Query() query: DoNotContactQuery,
  ): Promise<DoNotContactPage> {
    return this.stops.page(identity, query);
  }

  @Get('skipped')
  @OnIdentity('read', 'List the inbound mails that could not be read')
  @ApiOkResponse({ type: SkippedMailPage })
  skipped(@Named() identity: IdentityRow, @Query() query: ListQuery): Promise<SkippedMailPage> {
    return this.conversations.skipped(identity, query);
  }

  @Get('recipients/:address')
  @OnIdentity('read', 'Get what an identity knows of a recipient')
  @ApiOkResponse({ type: IdentityRecipient })
  recipient(
    @Named() identity: IdentityRow,
    @Param() { address }: RecipientPath,
  ): Promise<IdentityRecipient> {
    return this.recipients.get(identity, address);
  }

  @Patch('recipients/:address')
  @OnIdentity('manage', "Set a recipient's do-not-contact, bounce count or mailbox")
  @ApiOkResponse({ type: IdentityRecipient })
  async reviseRecipient(
    @Named() identity: IdentityRow,
    @Param() { address }: RecipientPath,
    @Body() body: RecipientUpdate,
    @Audit() audit: Auditor,
  ): Promise<IdentityRecipient> {
    const recipient = await this.recipients.update(identity, address, body);
    const detail = Object.assign({ identity: identity.handle }, body);
    await audit({ action: 'identity.recipient_changed', subject: address, detail });
    return recipient;
  }
}

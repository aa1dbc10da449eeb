import { Module, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  Conversations,
  EventStream,
  Identities,
  Mailboxes,
  OutreachQueue,
  Recipients,
  RecipientVerifier,
} from '@mailtrail/outreach';
import { SuppressionList } from '@mailtrail/suppressions';
import { SendingModule } from '@mailtrail/webhooks';
import { CorrespondenceController } from './correspondence.controller';
import { IdentitiesController } from './identities.controller';
import { MailboxesController } from './mailboxes.controller';
import { QueueController } from './queue.controller';

@Module({
  imports: [SendingModule],
  controllers: [
    IdentitiesController,
    MailboxesController,
    QueueController,
    CorrespondenceController,
  ],
  providers: [
    Conversations,
    EventStream,
    Identities,
    Mailboxes,
    OutreachQueue,
    Recipients,
    RecipientVerifier,
    SuppressionList,
  ],
})
export class OutreachModule implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly stream: EventStream,
  ) {}

  /** A server that is stopping waits for its requests, so the long polls must end first. */
  onModuleInit(): void {
    this.host.httpAdapter.getInstance().addHook('preClose', () => this.stream.close());
  }
}

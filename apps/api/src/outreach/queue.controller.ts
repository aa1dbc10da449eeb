import { Body, Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse, ApiTooManyRequestsResponse } from '@nestjs/swagger';
import { addressKey } from '@mailtrail/events';
import { OutreachQueue, type IdentityRow } from '@mailtrail/outreach';
import type { FastifyReply } from 'fastify';
import { ListQuery } from './identities.dto';
import {
  CancelAnswer,
  CancelRequest,
  OutreachAnswer,
  OutreachRequest,
  PendingPage,
} from './queue.dto';
import { Named, OnIdentity } from './route';

@Controller('v1/identities/:handle')
export class QueueController {
  constructor(private readonly queue: OutreachQueue) {}

  @Post('send')
  @HttpCode(202)
  @OnIdentity('send', 'Start conversations, or continue one')
  @ApiAcceptedResponse({ type: OutreachAnswer })
  @ApiTooManyRequestsResponse({
    type: OutreachAnswer,
    description: 'Every recipient was rejected.',
  })
  async send(
    @Named() identity: IdentityRow,
    @Body() body: OutreachRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<OutreachAnswer> {
    const { to = [], convId, subject = '', ...content } = body;
    const results = await (convId
      ? this.queue.reply(identity, convId, { ...content, subject: body.subject })
      : this.queue.send(identity, { ...content, subject, to: distinct([to].flat()) }));
    const queued = results.filter(({ status }) => status === 'queued').length;
    if (queued === 0) reply.code(429);
    return { identity: identity.handle, queued, rejected: results.length - queued, results };
  }

  @Get('pending')
  @OnIdentity('read', 'List the sends that are waiting, oldest first')
  @ApiOkResponse({ type: PendingPage })
  pending(@Named() identity: IdentityRow, @Query() query: ListQuery): Promise<PendingPage> {
    return this.queue.page(identity, query);
  }

  @Post('pending/cancel')
  @HttpCode(200)
  @OnIdentity('send', 'Cancel sends that are waiting')
  @ApiOkResponse({ type: CancelAnswer })
  async cancel(@Named() identity: IdentityRow, @Body() body: CancelRequest): Promise<CancelAnswer> {
    const pendingIds = await this.queue.cancel(identity, body);
    return { identity: identity.handle, cancelled: pendingIds.length, pendingIds };
  }
}

function distinct(addresses: string[]): string[] {
  const keys = addresses.map(addressKey);
  return addresses.filter((address, index) => keys.indexOf(addressKey(address)) === index);
}

import { Body, Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiAcceptedResponse, ApiOkResponse, ApiTooManyRequestsResponse } from '@nestjs/swagger';
import type { AuditAction } from '@mailtrail/audit';
import { addressKey } from '@mailtrail/events';
import { OutreachQueue, UnsentMail, type IdentityRow } from '@mailtrail/outreach';
import type { FastifyReply } from 'fastify';
import { Audit, type Auditor } from '../audit/audit';
import { invalid } from '../http/api-error';
import { ListQuery } from './identities.dto';
import {
  CancelAnswer,
  CancelRequest,
  DiscardAnswer,
  OutreachAnswer,
  OutreachRequest,
  PendingPage,
  RequeueAnswer,
  RequeueRequest,
  UnsentChoice,
  UnsentPage,
  UnsentQuery,
} from './queue.dto';
import { Named, OnIdentity } from './route';

@Controller('v1/identities/:handle')
export class QueueController {
  constructor(
    private readonly queue: OutreachQueue,
    private readonly unsent: UnsentMail,
  ) {}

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
    const { to, convId, subject = '', ...content } = body;
    const addresses = distinct([to ?? []].flat());
    const results = await (convId
      ? this.queue.reply(identity, convId, { ...content, subject: body.subject, to: addresses[0] })
      : this.queue.send(identity, { ...content, subject, to: addresses }));
    if (results === 'stranger') {
      throw invalid({
        param: 'to',
        message: 'with convId, expected somebody who has a part in that conversation',
      });
    }
    const answer = tally(identity, results);
    if (answer.queued === 0) reply.code(429);
    return answer;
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
  async cancel(
    @Named() identity: IdentityRow,
    @Body() body: CancelRequest,
    @Audit() audit: Auditor,
  ): Promise<CancelAnswer> {
    const pendingIds = await this.queue.cancel(identity, body);
    await auditMail(audit, 'identity.mail_cancelled', identity, pendingIds.length);
    return { identity: identity.handle, cancelled: pendingIds.length, pendingIds };
  }

  @Get('unsent')
  @OnIdentity('read', 'List the mail that failed, was cancelled or bounced, newest first')
  @ApiOkResponse({ type: UnsentPage })
  listUnsent(@Named() identity: IdentityRow, @Query() query: UnsentQuery): Promise<UnsentPage> {
    return this.unsent.page(identity, query);
  }

  @Post('unsent/requeue')
  @HttpCode(200)
  @OnIdentity('send', 'Queue unsent mail again')
  @ApiOkResponse({ type: RequeueAnswer })
  async requeue(
    @Named() identity: IdentityRow,
    @Body() { changes, ...choice }: RequeueRequest,
    @Audit() audit: Auditor,
  ): Promise<RequeueAnswer> {
    const results = await (changes
      ? this.unsent.requeueChanged(identity, choice, changes)
      : this.unsent.requeue(identity, choice));
    const answer = tally(identity, results);
    await auditMail(audit, 'identity.mail_requeued', identity, answer.queued);
    return answer;
  }

  @Post('unsent/discard')
  @HttpCode(200)
  @OnIdentity('send', 'Delete unsent mail')
  @ApiOkResponse({ type: DiscardAnswer })
  async discard(
    @Named() identity: IdentityRow,
    @Body() body: UnsentChoice,
    @Audit() audit: Auditor,
  ): Promise<DiscardAnswer> {
    const discarded = await this.unsent.discard(identity, body);
    await auditMail(audit, 'identity.mail_discarded', identity, discarded);
    return { identity: identity.handle, discarded };
  }
}

async function auditMail(
  audit: Auditor,
  action: AuditAction,
  { handle }: IdentityRow,
  count: number,
): Promise<void> {
  if (count > 0) await audit({ action, subject: handle, detail: { count } });
}

function tally<Result extends { status: string }>(
  { handle }: IdentityRow,
  results: Result[],
): Omit<OutreachAnswer, 'results'> & { results: Result[] } {
  const queued = results.filter(({ status }) => status === 'queued').length;
  return { identity: handle, queued, rejected: results.length - queued, results };
}

function distinct(addresses: string[]): string[] {
  const keys = addresses.map(addressKey);
  return addresses.filter((address, index) => keys.indexOf(addressKey(address)) === index);
}

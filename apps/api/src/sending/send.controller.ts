import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiAcceptedResponse, ApiNoContentResponse } from '@nestjs/swagger';
import { NotFoundError, timeOf, type Reach } from '@mailtrail/events';
import { MessageCatalog, SendQueue, sendView, type Send } from '@mailtrail/sending';
import { CallerReach } from '../access/caller';
import { Operation } from '../access/operation';
import { Audit, type Auditor } from '../audit/audit';
import { Message } from '../history/messages/messages.dto';
import { ApiError } from '../http/api-error';
import { BodyLimit } from '../http/bodies';
import { IdParam } from '../http/validation';
import { SendAcceptor } from './send-acceptor';
import { BatchReceipt, NewBatch, NewMessage } from './send.dto';

/** Room for the largest message and its JSON escapes. */
const MAX_BODY_BYTES = 32 * 1024 * 1024;

@Controller('v1/email')
export class SendController {
  constructor(
    private readonly acceptor: SendAcceptor,
    private readonly queue: SendQueue,
    private readonly catalog: MessageCatalog,
  ) {}

  @Post('messages')
  @HttpCode(202)
  @BodyLimit(MAX_BODY_BYTES)
  @Operation('send', 'Send a message, now or at a time')
  @ApiAcceptedResponse({ type: Message })
  async send(@CallerReach() reach: Reach, @Body() request: NewMessage): Promise<Message> {
    const [send] = (await this.acceptor.accept(reach, [request])) as [Send];
    return sendView(send, timeOf(send.id) > Date.now() ? 'scheduled' : 'accepted');
  }

  @Post('batches')
  @HttpCode(202)
  @BodyLimit(MAX_BODY_BYTES)
  @Operation('send', 'Send up to 100 messages; if one is refused, none is sent')
  @ApiAcceptedResponse({ type: BatchReceipt })
  async sendBatch(@CallerReach() reach: Reach, @Body() batch: NewBatch): Promise<BatchReceipt> {
    const sends = await this.acceptor.accept(reach, batch.messages, 'messages');
    return {
      data: sends.map(({ id, category, scheduled_at }) => ({
        id,
        status: 'accepted',
        category,
        scheduled_at,
      })),
    };
  }

  @Post('messages/:id/cancel')
  @HttpCode(204)
  @Operation('send', 'Withdraw a scheduled message')
  @ApiNoContentResponse()
  async cancel(
    @CallerReach() reach: Reach,
    @IdParam('em', 'message') id: string,
    @Audit() audit: Auditor,
  ): Promise<void> {
    if (await this.queue.cancel(reach, id))
      return audit({ action: 'message.cancelled', subject: id, subject_id: id });
    const message = await this.catalog.get(reach, id);
    if (!message) throw new NotFoundError('message');
    throw new ApiError(
      409,
      'not_scheduled',
      `Only a scheduled message can be canceled, and this one is ${message.status}.`,
    );
  }
}

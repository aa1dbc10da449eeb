import { Inject, Injectable } from '@nestjs/common';
import type { Reach } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import {
  acceptRequest,
  fieldNamingOther,
  MAX_CONTENT_BYTES,
  oversizedField,
  SendKeys,
  SendQueue,
  type Send,
  type SendRequest,
} from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';
import { ApiError } from '../http/api-error';
import { PublicUrl } from '../http/public-url';

/** Queues valid requests, all or none. */
@Injectable()
export class SendAcceptor {
  constructor(
    private readonly queue: SendQueue,
    private readonly keys: SendKeys,
    private readonly publicUrl: PublicUrl,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** `within` is the parameter that holds the requests, if they came as a list. */
  async accept(reach: Reach, requests: SendRequest[], within?: string): Promise<Send[]> {
    const { workspaceId, subaccountId } = reach;
    if (subaccountId !== undefined) checkSubaccounts(requests, subaccountId, within);
    checkSizes(requests, within);
    // A 5xx is not kept under its Idempotency-Key, so the same request works once this is put right.
    const { smtpUrl, sendQueueLimit, relayOutcome } = this.settings;
    if (!smtpUrl) {
      throw new ApiError(
        503,
        'no_relay',
        'There is no relay to send through. Set MAILTRAIL_SMTP_URL.',
      );
    }
    if ((await this.queue.length(workspaceId)) + requests.length > sendQueueLimit) {
      const limit = `${sendQueueLimit} messages (MAILTRAIL_SEND_QUEUE_LIMIT)`;
      throw new ApiError(503, 'queue_full', `The workspace's queue holds no more than ${limit}.`);
    }

    const acceptance = {
      ...reach,
      now: Date.now(),
      outcomeSource: relayOutcome,
      publicUrl: this.publicUrl.base,
      marks: this.keys.marks,
    };
    const accepted = requests.map((request) => acceptRequest(request, acceptance));
    await this.queue.add(accepted);
    return accepted.map(({ send }) => send);
  }
}

function checkSubaccounts(requests: SendRequest[], own: string, within?: string): void {
  for (const [index, request] of requests.entries()) {
    const field = fieldNamingOther(request, own);
    if (!field) continue;
    const param = within ? `${within}.${index}.${field}` : field;
    const message = `you can send only for the subaccount "${own}"`;
    throw new ApiError(403, 'other_subaccount', `${param}: ${message}`, [{ param, message }]);
  }
}

function checkSizes(requests: SendRequest[], within?: string): void {
  for (const [index, request] of requests.entries()) {
    const field = oversizedField(request);
    if (!field) continue;
    const param = within ? `${within}.${index}.${field}` : field;
    const message = `bodies and base64 attachments may be ${MAX_CONTENT_BYTES / 2 ** 20} MB in all`;
    throw new ApiError(413, 'message_too_large', `${param}: ${message}`, [{ param, message }]);
  }
}

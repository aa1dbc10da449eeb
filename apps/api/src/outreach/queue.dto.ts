import { idPattern, storableText, type IdPrefix } from '@mailtrail/events';
import { noReplyWindow, pendingSchema, queueingResultSchema } from '@mailtrail/outreach';
import { headerText } from '@mailtrail/sending';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf } from '../http/paging';

const MAX_RECIPIENTS = 100;
const MAX_BODY = 100_000;

export const idWith = (prefix: IdPrefix): z.ZodString =>
  z.string().regex(idPattern(prefix), `expected an id that starts with ${prefix}_`);

const recipient = z.string().max(1000);
const body = z
  .string()
  .min(1)
  .max(MAX_BODY)
  .overwrite((text) => storableText(text, MAX_BODY));

export class OutreachRequest extends createZodDto(
  z
    .strictObject({
      to: z.union([recipient, z.array(recipient).min(1).max(MAX_RECIPIENTS)], {
        error: `expected an address, or a list of 1 to ${MAX_RECIPIENTS}`,
      }),
      convId: idWith('conv'),
      subject: headerText(900).min(1),
      text: body,
      html: body,
      noReplyEventAfter: noReplyWindow,
    })
    .partial()
    .superRefine(({ to, convId, subject, text, html }, context) => {
      const refuse = (field: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [field], message });
      if ((to === undefined) === (convId === undefined)) refuse('to', 'give either this or convId');
      else if (to !== undefined && !subject) refuse('subject', 'a new conversation needs one');
      if (!text && !html) refuse('text', 'give this or html');
    }),
) {}

export class OutreachAnswer extends createZodDto(
  z.object({
    identity: z.string(),
    queued: z.int(),
    rejected: z.int(),
    results: z.array(queueingResultSchema),
  }),
) {}

export class PendingPage extends createZodDto(pageOf(pendingSchema)) {}

export class CancelRequest extends createZodDto(
  z
    .strictObject({
      pendingIds: z.array(idWith('pnd')).min(1).max(1000).optional(),
      convId: idWith('conv').optional(),
      reason: headerText(200).min(1).default('user'),
    })
    .refine(({ pendingIds, convId }) => !pendingIds !== !convId, {
      path: ['pendingIds'],
      error: 'give either this or convId',
    }),
) {}

export class CancelAnswer extends createZodDto(
  z.object({ identity: z.string(), cancelled: z.int(), pendingIds: z.array(z.string()) }),
) {}

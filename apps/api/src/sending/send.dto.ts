import { CATEGORIES } from '@mailtrail/events';
import { sendRequestSchema } from '@mailtrail/sending';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';

export class NewMessage extends createZodDto(sendRequestSchema) {}

export class NewBatch extends createZodDto(
  z.strictObject({
    messages: z
      .array(sendRequestSchema)
      .min(1, 'at least one message')
      .max(100, 'at most 100 messages'),
  }),
) {}

export class BatchReceipt extends createZodDto(
  z.object({
    data: z
      .array(
        z.object({
          id: z.string(),
          status: z.literal('accepted'),
          category: z.enum(CATEGORIES),
          scheduled_at: z.iso.datetime().optional(),
        }),
      )
      .describe('One for each message, in the order given.'),
  }),
) {}

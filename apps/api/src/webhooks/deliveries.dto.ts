import { idPattern } from '@mailtrail/events';
import {
  attemptSchema,
  postResultSchema,
  replayCountSchema,
  WEBHOOK_EVENT_TYPES,
} from '@mailtrail/webhooks';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';
import { timestamp } from '../http/validation';

const eventId = z
  .string()
  .refine(
    (id) => (['whe', 'ev', 'evt'] as const).some((prefix) => idPattern(prefix).test(id)),
    'expected an id that starts with whe_, ev_ or evt_',
  )
  .describe("A `webhook-id`, or an event's `ev_` or `evt_` id.");

export class TestRequest extends createZodDto(
  z.strictObject({ event_type: z.enum(WEBHOOK_EVENT_TYPES).optional() }).prefault({}),
) {}
export class TestResult extends createZodDto(postResultSchema) {}

export class AttemptQuery extends createZodDto(
  pageQuery({
    before: timestamp.optional().describe('Exclusive.'),
    after: timestamp.optional().describe('Exclusive.'),
    status: postResultSchema.shape.status.optional(),
    event_id: eventId.optional(),
  }),
) {}
export class AttemptPage extends createZodDto(pageOf(attemptSchema)) {}

const span = z
  .strictObject({
    since: timestamp.optional().describe('Inclusive, by when the event was recorded.'),
    until: timestamp.optional().describe('Exclusive, by when the event was recorded.'),
  })
  .refine(({ since, until }) => !since || !until || since < until, {
    path: ['until'],
    error: 'must be after since',
  });
const ONLY_FAILED = 'Only what the endpoint has missed since it was created.';

export class ReplayRequest extends createZodDto(
  span
    .safeExtend({
      only_failed: z.boolean().default(false).describe(ONLY_FAILED),
      event_id: eventId.optional(),
    })
    .refine(({ event_id, since, until }) => !event_id || !(since ?? until), {
      path: ['event_id'],
      error: 'give this or a range of time, not both',
    })
    .prefault({}),
) {}
export class ReplayAccepted extends createZodDto(
  replayCountSchema.extend({ status: z.literal('queued') }),
) {}

export class ReplayQuery extends createZodDto(
  span.safeExtend({ only_failed: z.stringbool().default(false).describe(ONLY_FAILED) }),
) {}
export class ReplayPreview extends createZodDto(replayCountSchema) {}

import { IDENTITY_EVENT_TYPES } from '@mailtrail/events';
import {
  conversationMessageSchema,
  conversationSchema,
  eventBatchSchema,
  outreachRecipientSchema,
  skippedMailSchema,
} from '@mailtrail/outreach';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';
import { searchText } from '../http/validation';
import { address } from './identities.dto';
import { idWith } from './queue.dto';

const LONGEST_WAIT = 25_000;

export class ConversationQuery extends createZodDto(
  pageQuery({ recipient: searchText.optional() }),
) {}
export class ConversationPage extends createZodDto(pageOf(conversationSchema)) {}
export class Conversation extends createZodDto(
  conversationSchema.extend({ messages: z.array(conversationMessageSchema) }),
) {}
export class SkippedMailPage extends createZodDto(pageOf(skippedMailSchema)) {}

export class RecipientPath extends createZodDto(z.object({ address })) {}
export class IdentityRecipient extends createZodDto(outreachRecipientSchema) {}
export class RecipientUpdate extends createZodDto(
  z
    .strictObject({
      doNotContact: z.boolean(),
      softBounceCount: z.int().min(0).max(1000),
      pinnedMailboxId: idWith('mbx').nullable(),
    })
    .partial(),
) {}

const count = z.coerce.number().int().min(0);

export class PullQuery extends createZodDto(
  z.strictObject({
    since: count.default(0).describe('Events after this `seq`.'),
    limit: count.min(1).max(1000).default(100),
    types: z
      .union([z.string(), z.array(z.string())])
      .transform((given) => [given].flat().flatMap((list) => list.split(',')))
      .pipe(z.array(z.enum(IDENTITY_EVENT_TYPES)))
      .optional()
      .describe('Separated by commas.'),
    timeoutMs: count
      .overwrite((wait) => Math.min(wait, LONGEST_WAIT))
      .default(0)
      .describe('How long to wait for an event. More than 25,000 counts as that.'),
  }),
) {}
export class IdentityEvents extends createZodDto(eventBatchSchema) {}

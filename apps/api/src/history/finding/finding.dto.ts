import {
  BOUNCE_TYPES,
  cleanPaste,
  EMAIL_EVENT_TYPES,
  idPattern,
  RECIPIENT_STATUSES,
} from '@mailtrail/events';
import {
  addressHistorySchema,
  FIGURES,
  foundRecipientSchema,
  isIndexingSchema,
  isTooShort,
  MIN_PASTE_LENGTH,
} from '@mailtrail/history';
import { blockingRecordSchema } from '@mailtrail/suppressions';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { csvFormat } from '../../http/csv-file';
import { pageOf, pageQuery } from '../../http/paging';
import { repeatable, searchText, timestamp } from '../../http/validation';
import { eventGroupFilters, groupFilters, labelFilter } from '../groups';

const OF_FAILURE = 'Of the bounce, the late bounce, or the deferral that still holds.';
const OF_EVENT = 'Of the event that `had` or `counted_as` asks for, or else of any.';

export class FindQuery extends createZodDto(
  pageQuery({
    q: searchText
      .refine(
        (text) => !isTooShort(text),
        `give at least ${MIN_PASTE_LENGTH} characters of an address, an id, a subject or a reply`,
      )
      .optional()
      .describe(
        'Whatever a person has: part of an address, an id, or words of a subject or a reply.',
      ),
    address: searchText
      .transform(cleanPaste)
      .optional()
      .describe('Exactly this recipient or alias.'),
    email_id: z.string().regex(idPattern('em'), 'expected an id that starts with em_').optional(),
    sender: searchText
      .transform(cleanPaste)
      .optional()
      .describe("The From header's address, or the envelope's."),
    metadata: labelFilter,
    created_after: timestamp.optional().describe('Inclusive.'),
    created_before: timestamp.optional().describe('Exclusive.'),

    status: repeatable(z.enum(RECIPIENT_STATUSES)).describe('Repeat it to allow several.'),
    has_bounced: z.stringbool().optional().describe('At once, or after its delivery.'),
    bounce_type: z.enum(BOUNCE_TYPES).optional().describe('Of the bounce or the late bounce.'),
    bounce_rule: searchText.optional().describe(OF_FAILURE),
    bounce_code: searchText.optional().describe(`Such as \`550\` or \`5.1.1\`. ${OF_FAILURE}`),
    held: z.stringbool().optional(),
    handed_to: searchText.optional().describe('The relay that has the mail, or `*` for any.'),

    had: repeatable(z.enum(EMAIL_EVENT_TYPES)).describe('Repeat it to allow several.'),
    counted_as: z
      .enum(FIGURES)
      .optional()
      .describe('The recipients behind this figure of the statistics, with `count=recipients`.'),
    occurred_after: timestamp.optional().describe(`Inclusive. ${OF_EVENT}`),
    occurred_before: timestamp.optional().describe(`Exclusive. ${OF_EVENT}`),
    ...groupFilters.shape,
    ...eventGroupFilters.shape,
    mailbox_provider_region: searchText.optional(),

    format: csvFormat.describe('`csv` gives all the rows that match, and takes no cursor.'),
  }),
) {}

export class FoundRecipientPage extends createZodDto(
  pageOf(foundRecipientSchema).extend({
    total_count: z.int().describe('How many match now, on all pages.'),
    is_indexing: isIndexingSchema,
  }),
) {}

export class PasteQuery extends createZodDto(
  z.strictObject({ q: searchText.optional().describe('Such as a header or a row of a table.') }),
) {}

const address = z.string().describe('In the form in which addresses are compared.');

export class PastedAddresses extends createZodDto(
  z.object({ data: z.array(z.object({ address })) }),
) {}

export class Address extends createZodDto(
  z.object({
    address,
    blocked: z.object({ transactional: z.boolean(), marketing: z.boolean() }),
    suppressions: z.array(blockingRecordSchema).describe("Its own records, and then its domain's."),
    ...addressHistorySchema.shape,
  }),
) {}

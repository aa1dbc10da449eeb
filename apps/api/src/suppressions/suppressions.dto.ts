import { auditEntrySchema, noteSchema } from '@mailtrail/audit';
import {
  CATEGORIES,
  MAX_ADDRESS_LENGTH,
  storableText,
  subaccountIdSchema,
  SUPPRESSION_REASONS,
} from '@mailtrail/events';
import {
  APPLIES_TO,
  blockingRecordSchema,
  policySchema,
  SCOPE_TYPES,
  targetIn,
  importReportSchema,
  suppressionImportSchema,
  suppressionSchema,
} from '@mailtrail/suppressions';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { pageOf, pageQuery } from '../http/paging';
import { searchText, timestamp } from '../http/validation';

const reason = z.enum(SUPPRESSION_REASONS);
const WHY = 'Why. It is kept in the audit trail.';
const note = noteSchema.nullish().describe(WHY);
const filters = {
  email: searchText.optional().describe('The start of an address.'),
  q: searchText
    .optional()
    .describe(
      "An address as it was pasted, a part of one, or a domain. It finds the domain's record too.",
    ),
  covering: searchText
    .optional()
    .describe("A whole address. It finds its own records and its domain's."),
  reason: reason.optional(),
  scope: z.enum(SCOPE_TYPES).optional().describe("The type of a record's scope."),
  subaccount_id: subaccountIdSchema
    .optional()
    .describe('The records that hold for it alone, and those that its mail caused.'),
};

export class SuppressionQuery extends createZodDto(pageQuery(filters)) {}
export class ExportQuery extends createZodDto(z.strictObject(filters)) {}
export class Suppression extends createZodDto(suppressionSchema) {}
export class SuppressionPage extends createZodDto(pageOf(suppressionSchema)) {}

export class NewSuppression extends createZodDto(
  z.strictObject({
    email: z
      .string()
      .trim()
      .transform(targetIn)
      .describe(
        'An address, also with a name or in brackets, or a whole domain as `@example.com`.',
      ),
    reason: reason
      .default('manual')
      .describe('Only `manual` takes a domain and the two fields below.'),
    applies_to: z.enum(APPLIES_TO).optional().describe('`all` by default.'),
    expires_at: timestamp.nullish(),
    subaccount_id: subaccountIdSchema.nullish().describe("It then stops only that one's mail."),
    note,
  }),
) {}

export class RemoveQuery extends createZodDto(
  z.strictObject({
    force: z.stringbool().optional().describe('Needed to remove a complaint.'),
    note: noteSchema.optional().describe(WHY),
  }),
) {}

/** All but a note is ignored, as the whole body once was. */
export class RemoveRequest extends createZodDto(
  z.preprocess((body) => (Object.hasOwn(body ?? {}, 'note') ? body : {}), z.object({ note })),
) {}

/** Looser than for a new entry: whatever once bounced is on the list, however it was spelled. */
export const seenAddress = z
  .string()
  .trim()
  .max(MAX_ADDRESS_LENGTH)
  .regex(/^(?![^"]*[<>\s]).+@[^\s<>@]+$/, 'expected a bare address, such as ann@example.com')
  .transform((text) => storableText(text, MAX_ADDRESS_LENGTH));

export class CheckRequest extends createZodDto(
  z.strictObject({
    emails: z.array(seenAddress).min(1).max(1000, 'at most 1,000 addresses at a time'),
    category: z.enum(CATEGORIES).default('marketing'),
    subaccount_id: subaccountIdSchema.nullish().describe("The mail's, if it has one."),
  }),
) {}

export class CheckAnswer extends createZodDto(
  z.object({
    data: z
      .array(
        z.object({
          email: z.string().describe('As it was given.'),
          blocked: z.boolean(),
          suppressions: z.array(blockingRecordSchema).describe('The records that block it.'),
        }),
      )
      .describe('One for each address, in the order given.'),
  }),
) {}

export class HistoryQuery extends createZodDto(
  pageQuery({
    email: searchText.transform(targetIn).describe('An address, or a domain as `@example.com`.'),
  }),
) {}
export class SuppressionHistory extends createZodDto(pageOf(auditEntrySchema)) {}

export class SuppressionPolicy extends createZodDto(z.strictObject(policySchema.shape)) {}

export class ImportQuery extends createZodDto(
  z.strictObject({
    reason: reason
      .optional()
      .describe('For rows that name none. By default the header decides, or else `manual`.'),
    column: searchText
      .optional()
      .describe(
        'The column of addresses, by its title or its number from 1. By default its cells and title decide.',
      ),
    name: z
      .string()
      .min(1)
      .transform((text) => storableText(text, 255))
      .optional()
      .describe('What to call it in the list of imports. The first 255 characters are kept.'),
    dry_run: z.stringbool().optional().describe('Report how the file is read, and add nothing.'),
  }),
) {}

export class ImportReport extends createZodDto(importReportSchema) {}

export class ImportListQuery extends createZodDto(pageQuery({})) {}
export class SuppressionImport extends createZodDto(suppressionImportSchema) {}
export class SuppressionImportPage extends createZodDto(pageOf(suppressionImportSchema)) {}

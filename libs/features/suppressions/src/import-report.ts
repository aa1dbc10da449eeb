import { SUPPRESSION_REASONS } from '@mailtrail/events';
import { z } from 'zod';
import { listColumnSchema } from './listed-row';
import { suppressionSchema } from './suppression';

export const MAX_LISTED_REFUSALS = 100_000;
export const PREVIEW_ROWS = 20;

const counts = {
  created: z.int().describe('The records that are new.'),
  widened: z.int().describe('The records that now block more mail, or last longer.'),
};

export const importReportSchema = z.object({
  id: z.string().nullable().describe('To undo it by. Null for a dry run, or if no row was read.'),
  format: z.string().describe('What the file was taken for, by its header or its fields.'),
  columns: z.array(listColumnSchema).describe('Those of a table or a plain list.'),
  column: z.int().nullable().describe('The one from which all addresses were read, if any.'),
  accepted: z.int().describe('The entries that were read, new or not.'),
  reasons: z.record(z.enum(SUPPRESSION_REASONS), z.int()).describe('Those entries, by reason.'),
  unknown_reasons: z.int().describe('Those of them that give their reason in words of their own.'),
  ...counts,
  forecast: z
    .object(counts)
    .optional()
    .describe('Of a dry run. An address that comes again over 5,000 rows on may count twice.'),
  preview: z
    .array(
      suppressionSchema
        .pick({ email: true, reason: true, applies_to: true, expires_at: true })
        .extend({
          row: z.int(),
          subaccount_id: z.string().nullable().describe('Set if it holds only for that one.'),
          effect: z.enum(['created', 'widened', 'unchanged']),
          note: z.string().nullable().describe("The row's own words for its reason. Not stored."),
        }),
    )
    .describe(`The first ${PREVIEW_ROWS} records that the file names, as the import leaves them.`),
  refused: z.int(),
  refusals: z
    .array(z.object({ row: z.int(), email: z.string(), message: z.string() }))
    .describe(
      `The first ${MAX_LISTED_REFUSALS}. Rows count from 1, as in a spreadsheet. In JSON, each record is a row.`,
    ),
});

export type ImportReport = z.output<typeof importReportSchema>;

export function emptyReport(): ImportReport {
  return {
    id: null,
    format: 'list',
    columns: [],
    column: null,
    accepted: 0,
    reasons: { hard_bounce: 0, complaint: 0, unsubscribe: 0, manual: 0 },
    unknown_reasons: 0,
    created: 0,
    widened: 0,
    preview: [],
    refused: 0,
    refusals: [],
  };
}

import { seriesSchema, summarySchema } from '@mailtrail/history';
import { isTimeZone } from '@mailtrail/io';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { csvFormat } from '../../http/csv-file';
import { groupFilters } from '../groups';

const day = z.iso.date({ error: 'expected a day such as 2026-06-10', abort: true });
const time = z.iso.datetime({
  offset: true,
  error: 'expected a time such as 2026-06-10T14:00:00Z',
  abort: true,
});
const dayOrTime = z.union([day, time], { error: 'expected a day such as 2026-06-10, or a time' });

const timezone = z
  .string()
  .refine(
    (zone) => /^[a-z]/i.test(zone) && isTimeZone(zone),
    'expected a name such as Europe/Berlin',
  )
  .optional()
  .describe('Whose days and hours to count in. By default, UTC.');

type WindowShape = Record<'from' | 'to', z.ZodOptional<z.ZodType<string>>> & {
  timezone: typeof timezone;
};

function windowShape(form: z.ZodType<string>): WindowShape {
  const bound = form
    .refine((text) => text >= '1970' && text < '9999', 'too far from today')
    .optional();
  return {
    from: bound.describe('Inclusive.'),
    to: bound.describe('Inclusive. By default, now.'),
    timezone,
  };
}

export const dayWindow = windowShape(day);

export const statsOptions = groupFilters.extend({
  count: z
    .literal('recipients')
    .optional()
    .describe(
      'Counts each recipient once in the window, or in each bucket of a series, and late bounces by ' +
        'recipient and in every table. Each figure is then as long as its list of recipients.',
    ),
  format: csvFormat,
});
export type StatsOptions = z.output<typeof statsOptions>;

export class SummaryQuery extends createZodDto(
  z.strictObject({
    ...windowShape(dayOrTime),
    ...statsOptions.shape,
    compare: z.literal('previous_period').optional(),
  }),
) {}
export class DailyQuery extends createZodDto(
  z.strictObject({ ...dayWindow, ...statsOptions.shape }),
) {}
export class HourlyQuery extends createZodDto(
  z.strictObject({ ...windowShape(time), ...statsOptions.shape }),
) {}

export class StatsSummary extends createZodDto(summarySchema) {}
export class StatsSeries extends createZodDto(seriesSchema) {}

import { CATEGORIES } from '@mailtrail/events';
import { seriesSchema, summarySchema } from '@mailtrail/history';
import { isTimeZone } from '@mailtrail/io';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { searchText } from '../../http/validation';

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

const filters = z.object({
  category: z.enum(CATEGORIES).optional().describe('Give at most one filter.'),
  sending_domain: searchText.optional(),
  recipient_domain: searchText.optional(),
  sending_ip: searchText.optional(),
  template: searchText.optional(),
  tag: searchText.optional().describe('`name` or `name:value`.'),
});
export type StatsFilters = z.output<typeof filters>;

export class SummaryQuery extends createZodDto(
  z.strictObject({
    ...windowShape(dayOrTime),
    ...filters.shape,
    compare: z.literal('previous_period').optional(),
  }),
) {}
export class DailyQuery extends createZodDto(z.strictObject({ ...dayWindow, ...filters.shape })) {}
export class HourlyQuery extends createZodDto(
  z.strictObject({ ...windowShape(time), ...filters.shape }),
) {}

export class StatsSummary extends createZodDto(summarySchema) {}
export class StatsSeries extends createZodDto(seriesSchema) {}

// The filters that name a group of the statistics. A figure and the list behind it take the same.
import { CATEGORIES, domainOf } from '@mailtrail/events';
import { groupValue, type Group } from '@mailtrail/history';
import { z } from 'zod';
import { repeatable, searchText } from '../http/validation';

export const labelFilter = repeatable(searchText).describe(
  '`name` or `name:value`. Repeat it to require several.',
);

export const subaccountFilter = searchText.optional().describe('Exactly this subaccount.');

export const groupFilters = z.object({
  category: z.enum(CATEGORIES).optional(),
  sending_domain: searchText.optional(),
  recipient_domain: searchText.optional(),
  mailbox_provider: searchText.optional(),
  sending_ip: searchText.optional(),
  template: searchText.optional(),
  subaccount_id: subaccountFilter,
  tag: labelFilter,
});

/** These groups hold only one kind of event, so no other figure would be left under them. */
export const eventGroupFilters = z.object({
  country: searchText.optional().describe('Of an open or a click.'),
  smtp_error_code: searchText
    .optional()
    .describe('Of any deferral or bounce, as in `bounce-codes`.'),
  feedback_type: searchText.optional().describe('Of a complaint.'),
});

export type GroupFilters = z.output<typeof groupFilters> & z.output<typeof eventGroupFilters>;

const GROUPS: Record<keyof GroupFilters, (text: string) => Group> = {
  category: (value) => ({ dimension: 'category', value }),
  sending_domain: (text) => ({ dimension: 'sending_domain', value: domainOf(`@${text}`) }),
  recipient_domain: (text) => ({ dimension: 'recipient_domain', value: domainOf(`@${text}`) }),
  mailbox_provider: (text) => ({ dimension: 'mailbox_provider', value: text.toLowerCase() }),
  sending_ip: (text) => ({ dimension: 'sending_ip', value: text.toLowerCase() }),
  template: (value) => ({ dimension: 'template', value }),
  subaccount_id: (value) => ({ dimension: 'subaccount', value }),
  tag: (value) => ({ dimension: value.includes(':') ? 'tag' : 'tag_name', value }),
  country: (text) => ({ dimension: 'country', value: text.toUpperCase() }),
  smtp_error_code: (value) => ({ dimension: 'bounce_code', value }),
  feedback_type: (value) => ({ dimension: 'feedback_type', value }),
};

export function filtersIn(query: GroupFilters): (keyof GroupFilters)[] {
  return (Object.keys(GROUPS) as (keyof GroupFilters)[]).filter((name) => query[name]);
}

export function groupsIn(query: GroupFilters): Group[] {
  return filtersIn(query)
    .flatMap((name) => [query[name] ?? []].flat().map(GROUPS[name]))
    .map((group) => ({ ...group, value: groupValue(group.dimension, group.value) }));
}

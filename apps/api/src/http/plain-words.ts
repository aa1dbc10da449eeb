import type { z } from 'zod';

type Issue = z.core.$ZodRawIssue;

/** A longer list is in the API reference. */
const MAX_CHOICES = 12;

const TYPES: Partial<Record<string, string>> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object',
  record: 'an object',
  string: 'text',
};

const FORMATS: Partial<Record<string, string>> = {
  date: 'a day such as 2026-06-10',
  datetime: 'a time such as 2026-06-10T14:30:00Z',
  email: 'an address such as ann@example.com',
  url: 'a URL',
};

const UNITS: Partial<Record<string, string>> = { array: 'item', string: 'character' };

/** What is wrong with a value whose schema has no words of its own for it. */
export function plainWords(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return 'is required';
      return `expected ${TYPES[issue.expected] ?? issue.expected}`;
    case 'too_small':
      if (issue.minimum === 1 && UNITS[issue.origin] && !issue.exact) return 'must not be empty';
      return bound(issue, issue.inclusive ? 'at least' : 'more than', issue.minimum);
    case 'too_big':
      return bound(issue, issue.inclusive ? 'at most' : 'less than', issue.maximum);
    case 'invalid_value':
      if (issue.values.length > MAX_CHOICES) return 'is not one of the known values';
      return `expected one of ${issue.values.map(String).join(', ')}`;
    case 'invalid_format':
      return FORMATS[issue.format] ? `expected ${FORMATS[issue.format] ?? ''}` : 'is not valid';
    default:
      return 'is not valid';
  }
}

function bound(
  { origin, exact }: { origin: string; exact?: boolean },
  relation: string,
  limit: number | bigint,
): string {
  const amount = `${exact ? 'exactly' : relation} ${limit.toLocaleString('en-US')}`;
  const unit = UNITS[origin];
  return unit ? `must have ${amount} ${unit}${limit === 1 ? '' : 's'}` : `must be ${amount}`;
}

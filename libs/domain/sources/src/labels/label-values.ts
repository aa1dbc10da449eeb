// A value that does not fit is dropped. Cut to fit, it would be another value, or another customer's.
import {
  CATEGORIES,
  MAX_ADDRESS_LENGTH,
  subaccountIdSchema,
  type Category,
  type Tag,
} from '@mailtrail/events';
import { MAX_TAG_NAME_LENGTH, MAX_TAG_VALUE_LENGTH } from '../provider/fields';

export function asTag(name: unknown, value = ''): Tag[] {
  const text = textOf(name, MAX_TAG_NAME_LENGTH);
  return text && value.length <= MAX_TAG_VALUE_LENGTH ? [{ name: text, value }] : [];
}

export function asLabel(value: unknown): string | undefined {
  return textOf(value, MAX_ADDRESS_LENGTH);
}

export function asCategory(text: string | undefined): Category | undefined {
  return CATEGORIES.find((category) => category === text?.toLowerCase());
}

/** A log writes `?` for a letter that it cannot show, so two customers' names could look alike. */
export function asSubaccount(text: string | undefined): string | undefined {
  if (text === undefined || /[?\uFFFD]/.test(text)) return undefined;
  return subaccountIdSchema.safeParse(text).data;
}

function textOf(value: unknown, maxLength: number): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  return text && text.length <= maxLength ? text : undefined;
}

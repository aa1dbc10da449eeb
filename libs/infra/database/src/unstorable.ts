import { DataError, failureCode } from './failures';

const BAD_VALUE = '22';
const RFC_3339 = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;

/** PostgreSQL refused a value as such. A broken constraint is more likely a bug's doing. */
export function isBadValue(error: unknown): boolean {
  return error instanceof DataError && failureCode(error).startsWith(BAD_VALUE);
}

/**
 * Whether some JSON accounts for an error: PostgreSQL refused a value, and the JSON holds one that it
 * cannot store. A `DataError` alone proves nothing, since a bug can make up a bad value too.
 */
export function isRefusalOf(error: unknown, json: string): boolean {
  if (!isBadValue(error)) return false;
  try {
    return holdsUnstorable(JSON.parse(json));
  } catch {
    return false;
  }
}

function holdsUnstorable(value: unknown): boolean {
  if (typeof value === 'string') return isUnstorable(value);
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([name, each]) => isUnstorable(name) || holdsUnstorable(each));
}

/** A NUL, half of a surrogate pair, or a time outside the years 1 to 9999. */
function isUnstorable(text: string): boolean {
  if (text.includes('\0') || !text.isWellFormed()) return true;
  if (!RFC_3339.test(text)) return false;
  const year = new Date(text).getUTCFullYear();
  return year < 1 || year > 9999;
}

import type { z } from 'zod';

/**
 * The record itself is at fault, and would be with any release. A consumer sets such a record aside
 * at once, so this is only for what a check of the data has found.
 */
export class BadRecordError extends Error {
  override name = 'BadRecordError';
}

/** Gives a part of a record as its schema reads it, or refuses the record. */
export function checkRecord<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new BadRecordError(
    result.error.issues
      .slice(0, 3)
      .map(({ path, message }) => `${path.join('.') || 'record'}: ${message}`)
      .join('; '),
  );
}

export function parseJsonRecord(value: Buffer): unknown {
  try {
    return JSON.parse(value.toString());
  } catch {
    throw new BadRecordError('not valid JSON');
  }
}

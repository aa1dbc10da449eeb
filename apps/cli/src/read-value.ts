import { InputError } from '@mailtrail/events';
import type { z } from 'zod';

/** Holds an argument or a flag to the same schema as the API's field. */
export function readValue<Value>(what: string, schema: z.ZodType<Value>, given: unknown): Value {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  throw new InputError(`${what}: ${result.error.issues[0]?.message ?? 'not valid'}`);
}

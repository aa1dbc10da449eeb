/**
 * A fault that the person at the keyboard can put right: a bad setting, a missing file, a taken
 * port. Its message is one line that names the cause and the way out, and is all that is shown.
 */
export class InputError extends Error {
  override name = 'InputError';
}

/** The message of anything thrown. Node reports a refused dual-stack connection with an empty one. */
export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  const { message, errors } = error as Partial<AggregateError>;
  if (!message && errors?.length) return messageOf(errors[0]);
  return message || 'unknown error';
}

import { messageOf } from './input-error';

/**
 * The database or the broker could not do its part, through no fault of the data. The same work is
 * tried again until it can. Any other error is blamed on the record that caused it.
 */
export class OutageError extends Error {
  override name = 'OutageError';

  constructor(
    readonly dependency: string,
    cause: unknown,
  ) {
    super(`${dependency} is unavailable: ${messageOf(cause)}`, { cause });
  }
}

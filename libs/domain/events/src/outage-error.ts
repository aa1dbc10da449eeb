import { messageOf } from './input-error';

/**
 * The database or the broker could not do its part, through no fault of the data or of the code.
 * The same work is tried again until it can.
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

/**
 * Another copy got there first, which the next try will see. If the same work keeps losing, there
 * is no other copy, and the fault is a bug.
 */
export class LostRaceError extends OutageError {}

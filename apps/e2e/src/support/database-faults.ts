// Faults between a stack's services and their PostgreSQL, which itself stays up.
import type { Database } from '@mailtrail/database';
import { OutageError } from '@mailtrail/events';

type Method = 'query' | 'transaction';
type Call = (...given: unknown[]) => Promise<unknown>;

/** Gives the function that takes the wrapper off again. */
function wrap(
  database: Database,
  method: Method,
  wrapper: (call: () => Promise<unknown>) => Promise<unknown>,
): () => void {
  const original = (database[method] as Call).bind(database);
  const wrapped: Call = (...given) => wrapper(() => original(...given));
  Object.assign(database, { [method]: wrapped });
  return () => Object.assign(database, { [method]: original });
}

/** The first call whose result `isIt` commits, and then throws. Resolves when that has happened. */
export function loseAnswer(
  database: Database,
  method: Method,
  isIt: (result: unknown) => boolean,
): Promise<void> {
  return new Promise((resolve) => {
    const unwrap = wrap(database, method, async (call) => {
      const result = await call();
      if (!isIt(result)) return result;
      unwrap();
      resolve();
      throw new OutageError('PostgreSQL', 'the connection was lost');
    });
  });
}

/** Every statement fails until the function that this gives is called. */
export function beginOutage(database: Database): () => void {
  const down = (): Promise<never> => Promise.reject(new OutageError('PostgreSQL', 'it is down'));
  const unwrappers = [wrap(database, 'query', down), wrap(database, 'transaction', down)];
  return () => unwrappers.forEach((unwrap) => unwrap());
}

import { setTimeout as sleep } from 'node:timers/promises';

/** Runs some assertions until they hold, and fails with their last complaint if they never do. */
export async function eventually<T>(
  assertions: () => T | Promise<T>,
  limit = 45_000,
  pause = 50,
): Promise<T> {
  const deadline = Date.now() + limit;
  for (;;) {
    try {
      return await assertions();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(pause);
    }
  }
}

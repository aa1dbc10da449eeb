/** A request that has had no answer for this long may never get one. */
const GIVE_UP_AFTER = 30_000;

/** Callers join the run that is under way, so that a dependency that hangs gets no pile of requests. */
export function shared<T>(work: () => Promise<T>): () => Promise<T> {
  let current: { result: Promise<T>; since: number } | undefined;
  return () => {
    if (current && performance.now() - current.since < GIVE_UP_AFTER) return current.result;
    const result: Promise<T> = work().finally(() => {
      if (current?.result === result) current = undefined;
    });
    current = { result, since: performance.now() };
    return result;
  };
}

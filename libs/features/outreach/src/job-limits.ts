import type { JobLimits } from '@mailtrail/jobs';

/** Outcomes are recorded one by one, since each takes the lock of its identity. */
export function jobLimits(concurrency: number): JobLimits {
  return { concurrency, batchSize: 1, stopGrace: 10_000 };
}

import { setTimeout as sleep } from 'node:timers/promises';

export async function until(condition, { every = 100, limit = 1_800_000 } = {}) {
  for (const deadline = Date.now() + limit; !(await condition()); await sleep(every)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
  }
}

export async function secondsFor(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function percentile(numbers, share) {
  return numbers.toSorted((a, b) => a - b)[Math.floor((numbers.length - 1) * share)];
}

export const median = (numbers) => percentile(numbers, 0.5);

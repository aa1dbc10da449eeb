// Each noise is prepared once, and gives a function that makes it for one round.
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { writeLog } from '../rig/load.mjs';
import { arrival, attempt } from './tenant.mjs';

export const ROUND = 4000;
export const IMPORT_LINES = 120_000;
const CROWD = 50_000;
const PER_SECOND = 5;
const SEARCH = '/api/v1/events/message?from=2020-01-01T00:00&to=2099-01-01T00:00&subjects=order';
const DEFERRED = 'dsn=4.7.1, status=deferred (host mx.example.com said: 451 4.7.1 Try later)';

export async function imports(scratch, tenant, rounds) {
  const logs = [];
  for (let seed = 1; seed <= rounds; seed++)
    logs.push(await writeLog(scratch, { host: `mta${seed}`, seed, lines: IMPORT_LINES }));
  return async () => {
    await tenant.post(fs.createReadStream(logs.pop().file));
    await tenant.settled();
  };
}

/** They search what the imports have stored. */
export function searches({ url, key }) {
  return async () => {
    const workerData = { url: url + SEARCH, key, count: 150, patience: 700 };
    const worker = new Worker(new URL('abandon-searches.mjs', import.meta.url), { workerData });
    await once(worker, 'message');
    await sleep(ROUND);
    await worker.terminate();
  };
}

export async function crowds(tenant) {
  const open = (n) =>
    `${JSON.stringify({
      type: 'email.opened',
      timestamp: new Date(Date.UTC(2026, 5, 10, 1) + n * 1000).toISOString(),
      message: { id: 'popular', accepted_at: '2026-06-10T00:00:00Z' },
      recipient: 'ann@example.com',
    })}\n`;
  const deferral = (n) =>
    attempt(
      n < CROWD ? 60 : 600 + n - CROWD,
      'C0FFEE',
      `user${n % CROWD}@firm${n % 500}.example`,
      DEFERRED,
    );
  const all = (lineOf) => Array.from({ length: CROWD }, (_, n) => lineOf(n)).join('');
  await tenant.post(all(open));
  await tenant.post(arrival(0, 'C0FFEE') + all(deferral));
  await tenant.settled();

  let next = CROWD;
  return async () => {
    for (const end = performance.now() + ROUND; performance.now() < end; next++) {
      for (const lineOf of [open, deferral])
        await Promise.all([tenant.post(lineOf(next)), sleep(500 / PER_SECOND)]);
    }
    await tenant.settled();
  };
}

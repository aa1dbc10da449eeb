// Signed and recorded deliveries, beside a loop that only posts the same body to the same receiver.
import path from 'node:path';
import { addEndpoint, drain, queueDeliveries } from '../rig/deliveries.mjs';
import { startEmbedded } from '../rig/deployment.mjs';
import { start, succeeds } from '../rig/programs.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median } from '../rig/timing.mjs';

const BARE_POSTS = path.join(import.meta.dirname, '../rig/bare-posts.mjs');
const TYPE = 'email.delivered';
const DELIVERIES = 40_000;
const CONNECTIONS = 16;
const ROUNDS = 5;

export async function measure() {
  heading(`Webhooks: ${ROUNDS} rounds of ${DELIVERIES} deliveries, on ${CONNECTIONS} connections`);
  const rounds = await inScratch(async (scratch) => {
    const deployment = await startEmbedded(scratch, {
      MAILTRAIL_WEBHOOK_ENDPOINT_CONCURRENCY: CONNECTIONS,
    });
    const endpoint = await addEndpoint(scratch, deployment.api, TYPE);
    const results = [];
    for (let count = 0; count < ROUNDS; count++)
      results.push(await round(scratch, deployment, endpoint));
    return results;
  });

  figure('Mailtrail', median(rounds.map(({ own }) => own)), 'a second');
  figure('bare undici', median(rounds.map(({ bare }) => bare)), 'a second');
  figure('share', 100 * median(rounds.map(({ own, bare }) => own / bare)), '%');
  for (const name of Object.keys(rounds[0].cpu)) {
    const used = median(rounds.map(({ cpu }) => cpu[name]));
    figure(`processor time for each delivery: ${name}`, (1e6 * used) / DELIVERIES, 'µs');
  }
}

async function round(scratch, deployment, { url, times }) {
  times.length = 0;
  const body = await queueDeliveries(deployment, TYPE, DELIVERIES);
  const { rate: own, cpu } = await drain(deployment, times, DELIVERIES);

  times.length = 0;
  // Twice as many, of which the first half only warms the new process up.
  await succeeds(
    start(scratch, process.execPath, [BARE_POSTS, url, body, 2 * DELIVERIES, CONNECTIONS]),
  );
  return { own, cpu, bare: (1000 * DELIVERIES) / (times.at(-1) - times[DELIVERIES]) };
}

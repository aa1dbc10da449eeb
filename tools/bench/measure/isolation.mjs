// A healthy endpoint's delivery rate alone, and beside ten that hang with a backlog.
import { addEndpoint, queueDeliveries } from '../rig/deliveries.mjs';
import { startEmbedded } from '../rig/deployment.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median, until } from '../rig/timing.mjs';

const PAIRS = 11;
const DELIVERIES = 15_000;
const HANGING = 10;
const BACKLOG = 100_000;

export async function measure() {
  heading(`Isolation: one endpoint beside ${HANGING} that hang with ${BACKLOG} deliveries waiting`);
  const ratios = await inScratch(async (scratch) => {
    // Short, so that the hanging attempts time out and start again within a round.
    const deployment = await startEmbedded(scratch, { MAILTRAIL_WEBHOOK_TIMEOUT: '2s' });
    await round(scratch, deployment, false);
    const results = [];
    for (let pair = 0; pair < PAIRS; pair++) {
      // The order alternates, so that a drift in the machine's speed favours neither.
      const rates = {};
      for (const side of pair % 2 ? ['crowded', 'alone'] : ['alone', 'crowded']) {
        rates[side] = await round(scratch, deployment, side === 'crowded');
      }
      results.push(rates.crowded / rates.alone);
    }
    return results;
  });
  figure('its rate, against its rate alone', median(ratios), 'times');
  figure(`the lowest of ${PAIRS} pairs`, Math.min(...ratios), 'times');
}

/** Deliveries a second, from the healthy endpoint's first request to its last. */
async function round(scratch, deployment, isCrowded) {
  const { api, database } = deployment;
  await database.query('TRUNCATE webhook_deliveries, webhook_attempts');
  const hanging = [];
  if (isCrowded) {
    for (let count = 0; count < HANGING; count++)
      hanging.push(await addEndpoint(scratch, api, 'email.opened', () => {}));
    await queueDeliveries(deployment, 'email.opened', BACKLOG / HANGING);
    await until(() => hanging.every(({ times }) => times.length > 0));
  }
  await database.query('CHECKPOINT');

  const healthy = await addEndpoint(scratch, api, 'email.delivered');
  await queueDeliveries(deployment, 'email.delivered', DELIVERIES);
  await until(() => healthy.times.length >= DELIVERIES);
  for (const each of [healthy, ...hanging]) await each.remove();
  return (1000 * DELIVERIES) / (healthy.times[DELIVERIES - 1] - healthy.times[0]);
}

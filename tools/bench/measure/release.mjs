// This version beside the release. Each is started and fed by its own rig. They take turns at short
// rounds of the same work, so that whatever else slows the machine slows both.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { drain } from '../rig/deliveries.mjs';
import { writeLogs } from '../rig/load.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median } from '../rig/timing.mjs';
import { sum } from '../rig/usage.mjs';

const ROOT = path.join(import.meta.dirname, '../../..');
const ROUNDS = 11;
const LINES = 100_000;
const DELIVERIES = 20_000;
const TYPE = 'email.delivered';

export async function measure() {
  const release = execFileSync(process.execPath, [path.join(ROOT, 'tools/release.mjs')]);
  const rigs = await Promise.all([String(release).trim(), ROOT].map(rigIn));

  await compare('Pipeline on Kafka', rigs, async (scratch, rig) =>
    feeding(scratch, rig, await rig.startCluster(scratch)),
  );
  await compare('Pipeline, embedded', rigs, async (scratch, rig) =>
    feeding(scratch, rig, await rig.startEmbedded(scratch)),
  );
  await compare('Webhooks', rigs, delivering);
}

async function rigIn(root) {
  const parts = ['deliveries', 'deployment', 'load'].map(
    (name) => import(path.join(root, `tools/bench/rig/${name}.mjs`)),
  );
  return Object.assign({}, ...(await Promise.all(parts)));
}

function feeding(scratch, { load }, deployment) {
  return async (round) =>
    load(deployment, await writeLogs(scratch, { seed: round + 1, lines: LINES }));
}

async function delivering(scratch, { startEmbedded, addEndpoint, queueDeliveries }) {
  const deployment = await startEmbedded(scratch, { MAILTRAIL_WEBHOOK_ENDPOINT_CONCURRENCY: 16 });
  const { times } = await addEndpoint(scratch, deployment.api, TYPE);
  return async () => {
    times.length = 0;
    await queueDeliveries(deployment, TYPE, DELIVERIES);
    return drain(deployment, times, DELIVERIES);
  };
}

/** `prepare` starts one version, and gives the function that runs a round on it. */
async function compare(title, [releaseRig, ownRig], prepare) {
  const pairs = await inScratch((first) =>
    inScratch(async (second) =>
      takeTurns([await prepare(first, releaseRig), await prepare(second, ownRig)]),
    ),
  );

  heading(`${title}: this version divided by the release, in ${ROUNDS} pairs of rounds`);
  const ratios = (measured) => pairs.map(([release, own]) => measured(own) / measured(release));
  const rates = ratios(({ rate }) => rate);
  figure('rate, in the median pair', median(rates), 'times');
  figure('rate, in the worst pair', Math.min(...rates), 'times');
  figure('rate, in the best pair', Math.max(...rates), 'times');
  figure('processor time', median(ratios(({ cpu }) => sum(Object.values(cpu)))), 'times');
  for (const name of Object.keys(pairs[0][0].cpu)) {
    const [release, own] = [0, 1].map((side) => sum(pairs.map((pair) => pair[side].cpu[name])));
    // The share of a process that is nearly idle is noise.
    if (release > 1) figure(`  of ${name}`, own / release, 'times');
  }
}

/** The first pair of rounds only warms both up. */
async function takeTurns(sides) {
  const pairs = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const pair = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) pair[side] = await sides[side](round);
    pairs.push(pair);
  }
  return pairs.slice(1);
}

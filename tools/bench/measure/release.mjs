// This version beside the release, in short rounds of the same work. Each is started and fed by its
// own rig. For the rate they take turns. For the processor time they work at once, so that whatever
// else slows the machine slows both alike. BASELINE names a built checkout to take the release's place.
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
  const baseline =
    process.env.BASELINE ?? execFileSync(process.execPath, [path.join(ROOT, 'tools/release.mjs')]);
  const rigs = await Promise.all([path.resolve(String(baseline).trim()), ROOT].map(rigIn));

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
  const { inTurn, atOnce } = await inScratch((first) =>
    inScratch(async (second) =>
      runRounds([await prepare(first, releaseRig), await prepare(second, ownRig)]),
    ),
  );

  heading(`${title}: this version divided by the release`);
  const rates = inTurn.map(([release, own]) => own.rate / release.rate);
  figure('rate, in the median pair of rounds', median(rates), 'times');
  figure('rate, in the worst pair', Math.min(...rates), 'times');
  figure('rate, in the best pair', Math.max(...rates), 'times');

  const used = (side, names) =>
    sum(atOnce.flatMap((pair) => names.map((name) => pair[side].cpu[name])));
  const processes = Object.keys(atOnce[0][0].cpu);
  figure('processor time', used(1, processes) / used(0, processes), 'times');
  // The ratio of a process that is nearly idle is noise.
  for (const name of processes.filter((each) => used(0, [each]) > 1))
    figure(`  of ${name}`, used(1, [name]) / used(0, [name]), 'times');
}

async function runRounds(sides) {
  const [inTurn, atOnce] = [[], []];
  let round = 0;
  const together = () => Promise.all(sides.map((side) => side(round)));

  // The first round only warms both up.
  await together();
  while (++round <= ROUNDS) atOnce.push(await together());
  for (; inTurn.length < ROUNDS; round++) {
    const pair = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) pair[side] = await sides[side](round);
    inTurn.push(pair);
  }
  return { inTurn, atOnce };
}

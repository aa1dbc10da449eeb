// One workspace's small reads and live events, alone and beside each of three noisy workspaces.
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { crowds, IMPORT_LINES, imports, ROUND, searches } from '../neighbours/noises.mjs';
import { addTenant, arrival, attempt } from '../neighbours/tenant.mjs';
import { startEmbedded } from '../rig/deployment.mjs';
import { startReceiver } from '../rig/receiver.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median, percentile, secondsFor } from '../rig/timing.mjs';

const PAIRS = 4;
const BOUNCED = 'dsn=5.1.1, status=bounced (host mx.example.com said: 550 5.1.1 User unknown)';

export function measure() {
  return inScratch(async (scratch) => {
    const deployment = await startEmbedded(scratch);
    const [busy, crowded] = [
      await addTenant(deployment, 'busy'),
      await addTenant(deployment, 'crowded'),
    ];
    const runImport = await imports(scratch, busy, PAIRS + 2);
    await runImport();
    const alone = await secondsFor(runImport);

    const probes = await probesOf(scratch, await addTenant(deployment, 'quiet'));
    await during(sleep(ROUND), probes);
    const beside = await compare('a large import', runImport, probes);
    figure('the import alone', IMPORT_LINES / alone, 'lines a second');
    figure('its rate beside the probes, against that', alone / beside, 'times');

    await compare('150 abandoned searches at a time', searches(busy), probes);
    await compare('more opens and attempts where there are 50,000', await crowds(crowded), probes);
  });
}

/** Each probe is a name, the mean pause between two, and what is timed. */
async function probesOf(scratch, tenant) {
  const webhooks = new EventEmitter();
  const { url } = await startReceiver(scratch, (response) => {
    response.writeHead(204).end();
    webhooks.emit('came');
  });
  await tenant.json('/v1/webhooks', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ url, events: ['email.bounced'] }),
  });

  let count = 0;
  const bounce = () => {
    const id = (0xa00000 + ++count).toString(16).toUpperCase();
    const lines = arrival(count, id) + attempt(count, id, `gone${count}@example.com`, BOUNCED);
    return Promise.all([once(webhooks, 'came'), tenant.post(lines)]);
  };
  await bounce();
  const [message] = (await tenant.json('/v1/email/messages')).data;
  return [
    ['one message', 100, () => tenant.json(`/v1/email/messages/${message.id}`)],
    ['ten messages', 200, () => tenant.json('/v1/email/messages?limit=10')],
    ['a bounce to its webhook', 250, bounce],
  ];
}

/** Gives each probe's times in milliseconds. The pauses vary, so that none keeps step with the noise. */
async function during(work, probes) {
  let isOver = false;
  const probing = probes.map(async ([, pause, probe]) => {
    const times = [];
    for (await sleep(pause); !isOver; await sleep(2 * pause * Math.random()))
      times.push(1000 * (await secondsFor(probe)));
    return times;
  });
  await work.finally(() => (isOver = true));
  return Promise.all(probing);
}

/** Gives the median length of a noisy round, in seconds. */
async function compare(title, makeNoise, probes) {
  const [quiet, noisy, lengths] = [[], [], []];
  for (let pair = 0; pair < PAIRS; pair++) {
    quiet.push(await during(sleep(ROUND), probes));
    noisy.push(
      await during(
        secondsFor(makeNoise).then((length) => lengths.push(length)),
        probes,
      ),
    );
    // What the noise has left behind is no part of a quiet round.
    await during(sleep(1000), probes);
  }

  heading(`Beside ${title}`);
  for (const [index, [name]] of probes.entries()) {
    const [before, after] = [quiet, noisy].map((rounds) => rounds.flatMap((times) => times[index]));
    for (const [label, share] of [
      ['median', 0.5],
      ['95th percentile', 0.95],
    ]) {
      const [low, high] = [percentile(before, share), percentile(after, share)];
      const detail = `times (${low.toFixed(1)} ms to ${high.toFixed(1)} ms)`;
      figure(`${name}, ${label}`, high / low, detail);
    }
  }
  return median(lengths);
}

// What it costs to sign webhooks with svix, whose SHA-256 is JavaScript, and not with node:crypto.
import { execFileSync } from 'node:child_process';
import { createHmac, randomBytes } from 'node:crypto';
import events from '../../../dist/libs/domain/events/src/index.js';
import webhooks from '../../../dist/libs/features/webhooks/src/index.js';
import signature from '../../../dist/libs/features/webhooks/src/rules/signature.js';
import { figure, heading } from '../rig/report.mjs';
import { median } from '../rig/timing.mjs';

const SIGNATURES = 5000;
const ROUNDS = 7;
const LARGE_BODIES = [4096, 65_536];

/** Run in a new process, which has yet to load the module that it is given. */
const LOAD = `
  const [memory, start] = [process.memoryUsage.rss(), performance.now()];
  require(process.argv[1]);
  console.log(JSON.stringify([performance.now() - start, process.memoryUsage.rss() - memory]));`;

export function measure() {
  heading(`Signing: the median of ${ROUNDS} rounds, in processor time`);
  const key = randomBytes(32);
  const sign = signature.signerFor([signature.SECRET_PREFIX + key.toString('base64')]);
  const id = events.newId('whe');
  const typical = webhooks.sampleMessage('email.delivered', events.newId('ws')).body;

  for (const body of [typical, ...LARGE_BODIES.map((length) => typical.padEnd(length))]) {
    const ways = {
      svix: () => sign({ id, body }, new Date()),
      'node:crypto': () =>
        createHmac('sha256', key).update(`${id}.${Date.now()}.${body}`).digest('base64'),
    };
    for (const [name, way] of Object.entries(ways))
      figure(
        `${name}, a body of ${body.length} bytes`,
        median(rounds(() => microseconds(way))),
        'µs',
      );
  }

  for (const name of ['svix/dist/webhook', 'svix']) {
    const loads = rounds(() =>
      JSON.parse(execFileSync(process.execPath, ['-e', LOAD, name], { cwd: import.meta.dirname })),
    );
    figure(`loading ${name}: time`, median(loads.map(([time]) => time)), 'ms');
    figure(`loading ${name}: memory`, median(loads.map(([, bytes]) => bytes)) / 2 ** 20, 'MB');
  }
}

const rounds = (round) => Array.from({ length: ROUNDS }, round);

function microseconds(work) {
  const before = process.cpuUsage();
  for (let count = 0; count < SIGNATURES; count++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / SIGNATURES;
}

// Puts generated logs through a deployment, and checks that it stored what they tell.
import fs from 'node:fs';
import { countedOutcomes, storedEvents } from '../../../libs/features/history/bench/probes.mjs';
import { PostfixLog, writeLines } from '../log/postfix-log.mjs';
import { secondsFor, until } from './timing.mjs';
import { meterCpu, sum } from './usage.mjs';

export async function writeLog(scratch, { host = 'mta1', seed = 1, lines, open }) {
  const file = scratch.path(`${host}-${seed}.log`);
  const log = new PostfixLog({ host, seed });
  await writeLines(log.lines(lines, { open }), fs.createWriteStream(file));
  return { host, file, truth: log.truth };
}

/** The lines are shared between four hosts. Each seed has hosts of its own. */
export function writeLogs(scratch, { seed, lines, open = 0 }) {
  return Promise.all(
    [1, 2, 3, 4].map((number) =>
      writeLog(scratch, {
        host: `mta${seed}${number}`,
        seed: 10 * seed + number,
        lines: lines / 4,
        open: open / 4,
      }),
    ),
  );
}

/** Times the way from the first line sent to the last event that a query can see. */
export async function load(deployment, logs) {
  const { database, feed } = deployment;
  const total = (field) => sum(logs.map(({ truth }) => truth[field]));

  const events = (await storedEvents(database)) + total('events');
  const goal =
    (await countedOutcomes(database)) + total('recipients') + total('delivered') + total('bounced');
  const cpuUsed = meterCpu(deployment);
  const seconds = await secondsFor(async () => {
    await Promise.all(logs.map(feed));
    await until(async () => (await countedOutcomes(database)) >= goal);
  });
  const cpu = cpuUsed();

  if ((await storedEvents(database)) !== events)
    throw new Error(`expected ${events} events, not ${await storedEvents(database)}`);
  return {
    seconds,
    lines: total('lines'),
    events: total('events'),
    rate: total('events') / seconds,
    cpu,
  };
}

/** The run that counts follows a short one, so that the code is compiled and the tables analysed. */
export async function topSpeed(scratch, deployment) {
  const warmUp = await writeLogs(scratch, { seed: 1, lines: 100_000 });
  const logs = await writeLogs(scratch, { seed: 2, lines: 600_000 });
  await load(deployment, warmUp);
  return load(deployment, logs);
}

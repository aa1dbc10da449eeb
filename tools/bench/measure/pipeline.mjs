// Raw lines to queryable events with every service running, beside what PostgreSQL can do alone.
import { copyRate, singleRate } from '../../../libs/features/history/bench/baselines.mjs';
import { bytesPerEvent } from '../../../libs/features/history/bench/probes.mjs';
import { startCluster, startEmbedded } from '../rig/deployment.mjs';
import { topSpeed } from '../rig/load.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { secondsFor } from '../rig/timing.mjs';

export async function measure() {
  const cluster = await inScratch(async (scratch) => {
    const deployment = await startCluster(scratch);
    const run = await topSpeed(scratch, deployment);
    report('Pipeline on Kafka', run);
    const { database, services } = deployment;
    await Promise.all(Object.values(services).map(({ stop }) => stop()));
    const bytes = await bytesPerEvent(database);

    const copy = await copyRate(database, secondsFor);
    figure('COPY of the event rows', copy, 'a second');
    figure('share of COPY', (100 * run.rate) / copy, '%');
    const single = await singleRate(database, secondsFor);
    figure('one event to a transaction', single, 'a second');
    figure('as fast as that', run.rate / single, 'times');

    heading('Stored for each event, with indexes');
    for (const { name, size } of bytes) figure(name, size, 'bytes');
    return run;
  });

  const embedded = await inScratch(async (scratch) =>
    topSpeed(scratch, await startEmbedded(scratch)),
  );
  report('Pipeline, embedded', embedded);
  figure('as fast as on Kafka', embedded.rate / cluster.rate, 'times');
}

function report(title, { lines, events, seconds, rate, cpu }) {
  heading(`${title}: ${lines} lines, ${events} events`);
  figure('events', rate, 'a second');
  figure('lines', lines / seconds, 'a second');
  for (const [name, used] of Object.entries(cpu))
    figure(`processor time for each event: ${name}`, (1e6 * used) / events, 'µs');
}

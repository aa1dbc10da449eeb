// What Mailtrail costs when there is nothing to do, and how soon it is ready.
import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster, startEmbedded } from '../rig/deployment.mjs';
import { load, writeLogs } from '../rig/load.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { startServer } from '../rig/server.mjs';
import { median, secondsFor } from '../rig/timing.mjs';
import { meterCpu, sum } from '../rig/usage.mjs';

/** V8 compacts its heap once, up to two minutes after the last work. */
const SETTLE_SECONDS = 130;
const SECONDS = 60;
const STARTS = 5;

export async function measure() {
  heading(`Idle for ${SECONDS} seconds`);
  await inScratch((ofCluster) =>
    inScratch(async (ofEmbedded) => {
      const deployments = [await startCluster(ofCluster), await startEmbedded(ofEmbedded)];
      const logs = await writeLogs(ofCluster, { seed: 1, lines: 10_000 });
      for (const deployment of deployments) await load(deployment, logs);
      await sleep(1000 * SETTLE_SECONDS);
      const [cluster, embedded] = await Promise.all(deployments.map(usage));

      figure('the seven services on Kafka', cluster.services, '% of a core');
      for (const [name, share] of cluster.others) figure(`  and ${name}`, share, '% of a core');
      figure('embedded', embedded.services, '% of a core');
      for (const [name, share] of embedded.others) figure(`  and ${name}`, share, '% of a core');
    }),
  );

  heading('Start');
  await inScratch(async (scratch) => {
    const times = [];
    for (let count = 0; count <= STARTS; count++) {
      let server;
      const up = async () =>
        (server = await startServer(scratch, ['up', '--data-dir', scratch.path('data')]));
      times.push(await secondsFor(up));
      await server.stop();
    }
    figure('up, on a new data folder', times[0], 's');
    figure('up, on an existing one', median(times.slice(1)), 's');
  });
}

async function usage(deployment) {
  const cpuUsed = meterCpu(deployment);
  await sleep(1000 * SECONDS);
  const cpu = cpuUsed();
  const share = (name) => (100 * cpu[name]) / SECONDS;
  return {
    services: sum(Object.keys(deployment.services).map(share)),
    others: Object.keys(deployment.others).map((name) => [name, share(name)]),
  };
}

// Time and memory for ten times the input, most of which is messages that stay in the queue.
import { startCluster } from '../rig/deployment.mjs';
import { load, writeLog, writeLogs } from '../rig/load.mjs';
import { timeParse } from '../rig/parse-log.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { peakMegabytes } from '../rig/usage.mjs';

const SMALL = { open: 50_000, lines: 50_000 };
const LARGE = { open: 10 * SMALL.open, lines: 10 * SMALL.lines };

export async function measure() {
  await compare('parse', async (scratch, size) => {
    const log = await writeLog(scratch, size);
    return { ...(await timeParse(scratch, log)), lines: log.truth.lines };
  });
  await compare('the pipeline on Kafka', async (scratch, size) => {
    const logs = await writeLogs(scratch, { seed: 1, ...size });
    const cluster = await startCluster(scratch);
    const run = await load(cluster, logs);
    const peaks = Object.values(cluster.services).map(({ pid }) => peakMegabytes(pid));
    return { ...run, megabytes: Math.max(...peaks) };
  });
}

async function compare(name, run) {
  const small = await inScratch((scratch) => run(scratch, SMALL));
  const large = await inScratch((scratch) => run(scratch, LARGE));
  heading(`Growth of ${name}: ${small.lines} lines, and ${large.lines} with ${LARGE.open} open`);
  figure('small', small.seconds, 's');
  figure('large', large.seconds, 's');
  figure('as long', large.seconds / small.seconds, 'times');
  figure('peak memory of the largest process, small', small.megabytes, 'MB');
  figure('peak memory of the largest process, large', large.megabytes, 'MB');
}

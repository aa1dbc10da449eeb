// The summary of a Postfix log, beside pflogsumm's. The two take turns.
import { writeLog } from '../rig/load.mjs';
import { timeParse, timeProgram } from '../rig/parse-log.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { median } from '../rig/timing.mjs';

const LINES = 1_000_000;
const ROUNDS = 3;

export async function measure() {
  heading(`Parse: ${LINES} lines`);
  const own = [];
  const peer = [];
  await inScratch(async (scratch) => {
    const log = await writeLog(scratch, { lines: LINES });
    for (let round = 0; round < ROUNDS; round++) {
      own.push(await timeParse(scratch, log));
      peer.push(await timeProgram(scratch, 'pflogsumm', [log.file]));
    }
  });

  const seconds = (runs) => median(runs.map((run) => run.seconds));
  const megabytes = (runs) => Math.max(...runs.map((run) => run.megabytes));
  figure('mailtrail parse', seconds(own), 's');
  figure('pflogsumm', seconds(peer), 's');
  figure('as fast', seconds(peer) / seconds(own), 'times');
  figure('peak memory', megabytes(own), 'MB');
  figure("pflogsumm's peak memory", megabytes(peer), 'MB');
}

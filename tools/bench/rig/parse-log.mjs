import { text } from 'node:stream/consumers';
import { READING } from '../log/postfix-log.mjs';
import { MAILTRAIL, start, succeeds } from './programs.mjs';
import { secondsFor } from './timing.mjs';
import { peakMegabytes } from './usage.mjs';

/** Runs a program to its end, and gives what it printed and what that took. */
export async function timeProgram(scratch, command, args) {
  let output;
  let megabytes = 0;
  const seconds = await secondsFor(async () => {
    const child = start(scratch, command, args);
    const watch = setInterval(() => (megabytes = peakMegabytes(child.pid) || megabytes), 20);
    output = await text(child.stdout);
    clearInterval(watch);
    await succeeds(child);
  });
  return { output, seconds, megabytes };
}

/** Times `mailtrail parse`, and checks its summary against what the log tells. */
export async function timeParse(scratch, { file, truth }) {
  const flags = Object.entries(READING).flatMap(([name, value]) => [`--${name}`, value]);
  const run = await timeProgram(scratch, process.execPath, [MAILTRAIL, 'parse', ...flags, file]);
  const expected = `${truth.messages} messages ${truth.recipients} recipients`;
  if (!run.output.replaceAll(',', '').startsWith(expected))
    throw new Error(`expected ${expected}, not ${run.output.split('\n')[0]}`);
  return run;
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';

export const MAILTRAIL = path.join(import.meta.dirname, '../../../bin/mailtrail.js');

/** Starts a program that runs until its `stop`, or until the scratch folder is cleared. */
export function start(scratch, command, args, options) {
  const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'], ...options });
  child.ended = once(child, 'close').then(([status]) => status);
  child.stop = () => (child.kill(), child.ended);
  scratch.defer(child.stop);
  return child;
}

export async function succeeds(child) {
  const status = await child.ended;
  if (status !== 0) throw new Error(`${child.spawnargs.join(' ')} ended with status ${status}`);
}

/** Gives a function that waits for the program's next line. */
export function linesOf(child) {
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async () => {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${child.spawnargs.join(' ')} ended early`);
    return value;
  };
}

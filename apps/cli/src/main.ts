import { messageOf } from '@mailtrail/events';
import { CommanderError } from 'commander';
import { showStatus } from './output';
import { printable } from './printable';
import { program } from './program';

function fail(error: unknown): never {
  showStatus();
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  const isDebug = process.env.MAILTRAIL_LOG_LEVEL === 'debug';
  // Never the whole error: one from the database carries its statement's parameters.
  const stack = isDebug && (error as Partial<Error> | undefined)?.stack;
  console.error(stack || `error: ${printable(messageOf(error))}`);
  process.exit(1);
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit(0);
  fail(error);
});
process.on('uncaughtException', fail);

program().parseAsync().catch(fail);

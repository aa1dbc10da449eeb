// Prints a seeded Postfix log, and on standard error what is true of it.
// usage: node tools/bench/generate-log.mjs [--lines N] [--open MESSAGES] [--seed N] [--host NAME]
import { parseArgs } from 'node:util';
import { PostfixLog, writeLines } from './log/postfix-log.mjs';

const { values } = parseArgs({
  options: {
    lines: { type: 'string', default: '1000000' },
    open: { type: 'string', default: '0' },
    seed: { type: 'string', default: '1' },
    host: { type: 'string', default: 'mta1' },
  },
});

const log = new PostfixLog({ seed: Number(values.seed), host: values.host });
await writeLines(log.lines(Number(values.lines), { open: Number(values.open) }), process.stdout);
console.error(JSON.stringify(log.truth));

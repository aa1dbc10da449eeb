// usage: npm run bench [-- NAME...]. docs/operate/performance.md says what each one measures.
import os from 'node:os';

const USUAL = ['parse', 'pipeline', 'latency', 'webhooks', 'idle'];
const LONG = [
  'growth',
  'isolation',
  'journeys',
  'neighbours',
  'queries',
  'records',
  'release',
  'sending',
  'signing',
];

const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => !USUAL.includes(name) && !LONG.includes(name));
if (unknown) {
  console.error(`error: no benchmark "${unknown}"; there are ${[...USUAL, ...LONG].join(', ')}`);
  process.exit(2);
}

const memory = `${Math.round(os.totalmem() / 2 ** 30)} GB`;
const cores = `${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
console.log(`${cores}, ${memory}, Node ${process.version}, load ${os.loadavg()[0]}`);

for (const name of names) await (await import(`./measure/${name}.mjs`)).measure();

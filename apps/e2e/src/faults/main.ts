// npm run faults -- --faults 100 --seed 1
import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '@mailtrail/events';
import { temporaryFolder } from '@mailtrail/testing';
import { Command, InvalidArgumentError, Option } from 'commander';
import { check } from './check';
import { isBroken } from './compare';
import type { Evidence } from './evidence';
import { planFaults } from './faults';
import { PLANTS } from './plant';
import { report } from './report';
import { Trial } from './trial';

function wholeNumber(text: string): number {
  if (/^\d{1,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number.');
}

const { faults, seed, rate, plant } = new Command('npm run faults --')
  .description('Runs a cluster through faults under load, and checks it against a ledger.')
  .option('--faults <count>', 'how many faults', wholeNumber, 100)
  .option('--seed <number>', 'fixes the faults and the input', wholeNumber, 1)
  .option('--rate <number>', 'messages with one leg a second, in steps of 12', wholeNumber, 24)
  .addOption(new Option('--plant <wrong>', 'for the check to find').choices(Object.keys(PLANTS)))
  .parse()
  .opts<{ faults: number; seed: number; rate: number; plant?: keyof typeof PLANTS }>();

const trial = new Trial(seed);
let evidence: Evidence | undefined;
const seconds = (): number => Math.round(process.uptime());
const say = (text: string): void => console.error(`${String(seconds()).padStart(4)} s  ${text}`);

async function passes(): Promise<boolean> {
  say('starting Kafka, PostgreSQL, Redis, a mail server and fourteen services');
  await trial.open();
  await trial.run(planFaults(seed, faults), rate, ({ number, kind, target }) =>
    say(`${number}. ${kind.replace('a service', target)}`),
  );
  if (plant) await PLANTS[plant](trial);
  say('draining');
  evidence = await trial.evidence();
  const findings = check(trial.ledger, evidence);
  console.log(`\n${faults} faults with seed ${seed}, in ${seconds()} seconds\n`);
  console.log(report(trial, evidence, findings));
  return !findings.some(isBroken);
}

function keepLogs(): void {
  const folder = temporaryFolder();
  for (const { name, log } of trial.copies) fs.writeFileSync(path.join(folder, `${name}.log`), log);
  const { webhooks = [], corrections = [], polledMessages = [] } = evidence ?? {};
  const seen = { faults: trial.struck, webhooks: [...webhooks], corrections, polledMessages };
  for (const [name, items] of Object.entries(seen)) {
    const lines = items.map((item) => `${JSON.stringify(item)}\n`);
    fs.writeFileSync(path.join(folder, `${name}.jsonl`), lines.join(''));
  }
  console.error(`\nWhat the clients saw, and the services' logs, are in ${folder}`);
}

const interrupted = new Promise<never>((_, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reject(new Error(signal)));
});
void Promise.race([passes(), interrupted])
  .catch((error: unknown) => {
    console.error(`error: ${messageOf(error)}`);
    return false;
  })
  .then(async (hasPassed) => {
    if (!hasPassed) keepLogs();
    await trial.close();
    process.exit(hasPassed ? 0 : 1);
  });

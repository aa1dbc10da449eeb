// Two wrongs done on purpose, which the check must find.
import { eventually } from '@mailtrail/testing';
import { Dice } from './dice';
import { httpShipper } from './feed';
import { HostLog } from './host-log';
import type { TrueMessage } from './ledger';
import type { Trial } from './trial';

export const PLANTS = {
  /** A message is acknowledged, but the line with its last outcome never reaches the topic. */
  async loss(trial: Trial): Promise<TrueMessage> {
    const log = new HostLog('planted', new Dice(trial.seed, 'plant'), Date.parse(trial.day));
    const [message] = log.next(1).finished as [TrueMessage];
    const lost = message.lines.findLast((line) => line.includes('status='));
    trial.ledger.messages.push(message);
    await ship(
      trial,
      message.lines.filter((line) => line !== lost),
    );
    return message;
  },

  /** A message comes again under another host's name, so that the cluster counts it twice. */
  async double(trial: Trial): Promise<TrueMessage> {
    const message = trial.ledger.messages.find(({ legs }) => legs === 1) as TrueMessage;
    await ship(
      trial,
      message.lines.map((line) => line.replace(/ mta\d /, ' doubled ')),
    );
    return message;
  },
};

async function ship({ api }: Trial, lines: string[]): Promise<void> {
  await eventually(async () => {
    if (!(await httpShipper(api)('', lines))) throw new Error('the API takes no input');
  });
}

import { classifyReply } from '@mailtrail/bounces';
import { newId } from '@mailtrail/events';
import { deliveryReport, sent, submitted } from '@mailtrail/testing';
import { NO_STORED_MAIL } from '../linking/stored-mail';
import { WorkingState } from '../working-state';
import { readBatch } from './read-batch';

const reference = Date.UTC(2026, 11, 31);
const log = {
  format: 'postfix',
  timezone: 'UTC',
  year: 2026,
  reference,
  lines: [...submitted('A1B2C3D4E5'), sent('A1B2C3D4E5', 'ann@example.com')],
};
const mailAbout = (address) => ({
  format: 'mail',
  mail: Buffer.from(deliveryReport(address)),
  reference,
});

/** What a batch does with the state and with history, in order. */
async function stepsOf(pieces) {
  const steps = [];
  const asking = (name) => (workspaceId, questions) => {
    steps.push(`${name} ${questions.length}`);
    return NO_STORED_MAIL[name](workspaceId, questions);
  };
  await readBatch(pieces, {
    workspaceId: newId('ws'),
    classify: classifyReply,
    history: { findCopies: asking('findCopies'), findLastDeliveries: asking('findLastDeliveries') },
    async withState(step, { isAlone }) {
      steps.push(isAlone ? 'begin alone' : 'begin');
      const found = await step(new WorkingState(async () => new Map()));
      steps.push('commit');
      return found;
    },
  });
  return steps;
}

test('history is asked about all reports together, and never while the state is held', async () => {
  expect(await stepsOf([mailAbout('ann@example.com'), log, mailAbout('bo@example.com')])).toEqual([
    'begin',
    'commit',
    'findCopies 2',
    'findLastDeliveries 2',
    'begin alone',
    'commit',
  ]);
});

test('a batch with no report takes one step, and asks history nothing', async () => {
  expect(await stepsOf([log])).toEqual(['begin', 'commit']);
});

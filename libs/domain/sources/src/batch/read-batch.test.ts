import { classifyReply } from '@mailtrail/bounces';
import { newId, OutageError } from '@mailtrail/events';
import { deliveryReport, sent, submitted } from '@mailtrail/testing';
import { copyIn } from '../linking/logged-deliveries';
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
    async withState(step) {
      steps.push('begin');
      const found = await step(new WorkingState(async () => new Map()));
      steps.push('commit');
      return found;
    },
  });
  return steps;
}

test('history is asked about all reports together, and never while the state is held', async () => {
  expect(await stepsOf([mailAbout('ann@example.com'), log, mailAbout('bo@example.com')])).toEqual([
    'findCopies 2',
    'findLastDeliveries 2',
    'begin',
    'commit',
    'begin',
    'commit',
  ]);
});

test('a batch with no report takes one step, and asks history nothing', async () => {
  expect(await stepsOf([log])).toEqual(['begin', 'commit']);
});

describe("a server's record of a bounce, with a delivery to the same address logged after it", () => {
  const NOON = Date.UTC(2026, 5, 10, 12);
  const earlier = {
    emailId: newId('em'),
    acceptedAt: NOON - 1e6,
    lastAt: NOON - 1e6,
    address: 'ann@example.com',
  };
  const line = (type, seconds, code) =>
    JSON.stringify({
      type,
      id: type,
      sender: 'news@shop.example',
      recipient: earlier.address,
      response: { code, content: code === 250 ? 'OK' : '5.1.1 No such user' },
      timestamp: NOON / 1000 + seconds,
      created: NOON / 1000 + seconds,
    });
  const piece = () => ({
    format: 'kumomta',
    timezone: 'UTC',
    reference,
    lines: [line('OOB', 0, 550), line('Delivery', 300, 250)],
  });

  test.each([
    ['once', [piece()], false],
    ['twice in a batch', [piece(), piece()], false],
    ['again after an outage', [piece()], true],
  ])('goes to the earlier message when it is read %s', async (_, pieces, hasOutage) => {
    const [stored, published] = [new Map(), []];
    // As if all that is published were stored at once.
    const findLastDeliveries = jest.fn(async (_, questions) =>
      questions.map(
        ({ to }) =>
          published.map(copyIn).find(({ lastAt }) => lastAt > NOON && lastAt <= to) ?? earlier,
      ),
    );
    const context = {
      workspaceId: newId('ws'),
      classify: classifyReply,
      history: { ...NO_STORED_MAIL, findLastDeliveries },
      async withState(step) {
        const state = new WorkingState(async () => structuredClone(stored));
        const found = await step(state);
        published.push(...found.observations);
        state.changes.forEach(({ value }, key) => stored.set(key, value));
        return found;
      },
    };
    if (hasOutage) {
      findLastDeliveries.mockRejectedValueOnce(new OutageError('PostgreSQL', 'it is down'));
      await expect(readBatch(pieces, context)).rejects.toThrow(OutageError);
    }

    await readBatch(pieces, context);

    const bounces = published.filter(({ event }) => event.type === 'email.bounced');
    expect(new Set(bounces.map(({ email_id }) => email_id))).toEqual(new Set([earlier.emailId]));
  });
});

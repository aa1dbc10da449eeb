import { projector } from '@mailtrail/apps/projector';
import {
  backdate,
  cancelExpiry,
  holdUpExpiry,
  passDays,
  strayPartitions,
} from '@mailtrail/history/testing';
import { runServices } from '@mailtrail/platform';
import { eventually, observer } from '@mailtrail/testing';
import { project, SEARCH } from '../support/history';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

async function deliveredMessage() {
  const { id, api } = await stack.tenant();
  const see = observer(id);
  const delivered = see('email.delivered');
  await project(stack, delivered);
  const path = `/v1/email/messages/${delivered.email_id}`;
  return {
    see,
    api,
    status: async () => (await api.call('GET', path)).body.status ?? 'gone',
    timeline: async () =>
      (await api.all(`${path}/events`)).map(({ type }) => type.slice(6)).join(' '),
    counts: async () => {
      const summary = await api.get('/v1/email/stats/summary?from=2026-06-01&to=2026-06-30');
      const { accepted, delivered, complained } = summary.delivery;
      return [summary.sends_accepted, accepted, delivered, complained];
    },
  };
}

async function pass(...stretches) {
  for (const days of stretches) await passDays(stack, days);
}

/** Its period is the only one that is due to expire. */
async function dueMessage() {
  await pass(11);
  const message = await deliveredMessage();
  await pass(1, 9);
  await backdate(stack.database, 1);
  return message;
}

test('an old event is kept for ten days after it was recorded, and its counts for six months', async () => {
  const { api, status, counts } = await deliveredMessage();

  await pass(1, 9);
  expect(await status()).toBe('delivered');

  await pass(1);
  expect(await status()).toBe('gone');
  expect(await api.get(SEARCH)).toMatchObject({ total_count: 0 });
  expect(await strayPartitions(stack.database)).toEqual([]);

  await pass(31, 183);
  expect(await counts()).toEqual([1, 1, 1, 0]);
  await pass(1);
  expect(await counts()).toEqual([0, 0, 0, 0]);
});

test('a long reader holds up the expiry, which holds up neither a writer nor a second copy', async () => {
  const { see, status, timeline, counts } = await dueMessage();

  let expiry;
  await stack.database.transaction(async (reader) => {
    await holdUpExpiry(reader);
    expiry = stack.history.expire(stack.settings);
    await eventually(async () => expect(await status()).toBe('gone'));

    expect(await stack.history.expire(stack.settings)).toBe(false);
    await project(stack, see('email.opened', { after: 9 }));
    expect([await timeline(), await counts()]).toEqual([
      'accepted processed delivered opened',
      [1, 1, 1, 0],
    ]);
    expect(await strayPartitions(stack.database)).not.toEqual([]);
  });

  await expiry;
  expect(await strayPartitions(stack.database)).toEqual([]);
});

test('an expiry that was cut short is finished by the next projector that starts', async () => {
  const { status } = await dueMessage();
  await stack.database.transaction(async (reader) => {
    await holdUpExpiry(reader);
    const expiry = stack.history.expire(stack.settings).catch((error) => error);
    await eventually(async () => expect(await status()).toBe('gone'));
    await cancelExpiry(stack.database);
    expect(await expiry).toMatchObject({ name: 'OutageError' });
  });

  const stream = { consume: () => ({ stop: () => Promise.resolve() }) };
  const copy = await runServices([projector], { ...stack, stream });
  await eventually(async () => expect(await strayPartitions(stack.database)).toEqual([]));
  await copy.stop();
});

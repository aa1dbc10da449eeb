import { projector } from '@mailtrail/apps/projector';
import { turnPeriods } from '@mailtrail/history';
import { runServices } from '@mailtrail/platform';
import { eventually, observer } from '@mailtrail/testing';
import { backdate, passDays, project, SEARCH } from '../support/history';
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
    delivered,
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
  await backdate(stack, 1);
  return message;
}

const strayPartitions = () =>
  stack.database.query(
    `SELECT relname FROM pg_class
     WHERE relname ~ '^(messages|recipients|events|superseded_events)_\\d+$'
       AND substring(relname FROM '\\d+')::int NOT IN (SELECT id FROM periods WHERE series = 'timelines')`,
  );

test('an old event is kept for ten days after it was recorded, and its counts for six months', async () => {
  const { api, status, counts } = await deliveredMessage();

  await pass(1, 9);
  expect(await status()).toBe('delivered');

  await pass(1);
  expect(await status()).toBe('gone');
  expect(await api.get(SEARCH)).toMatchObject({ total_count: 0 });
  expect(await strayPartitions()).toEqual([]);

  await pass(31, 183);
  expect(await counts()).toEqual([1, 1, 1, 0]);
  await pass(1);
  expect(await counts()).toEqual([0, 0, 0, 0]);
});

test('a repeat on a later day adds nothing, and does not put off the expiry', async () => {
  const { delivered, status, timeline, counts } = await deliveredMessage();
  await pass(5);

  expect(await project(stack, delivered)).toEqual([]);
  expect([await timeline(), await counts()]).toEqual([
    'accepted processed delivered',
    [1, 1, 1, 0],
  ]);
  await pass(10);
  expect(await status()).toBe('gone');
});

test('a late event keeps the whole timeline for its own ten days', async () => {
  const { see, status, timeline } = await deliveredMessage();
  await pass(1, 8);
  await project(stack, see('email.opened', { after: 9 }));

  await pass(1, 9);
  expect(await timeline()).toBe('accepted processed delivered opened');
  await pass(1);
  expect(await status()).toBe('gone');
});

test('a complaint after the expiry gets its timeline back, and it alone is counted and published', async () => {
  const { see, status, timeline, counts } = await deliveredMessage();
  await pass(1, 10);
  expect(await status()).toBe('gone');

  const published = await project(stack, see('email.complained', { after: 9 }));

  expect(published.map(({ type }) => type)).toEqual(['email.complained']);
  expect(await timeline()).toBe('accepted processed delivered complained');
  expect(await counts()).toEqual([1, 1, 1, 1]);
});

test('a log that is imported again after it expired shows again, and counts once', async () => {
  const { see, delivered, status, counts } = await deliveredMessage();
  const second = see('email.delivered', { recipient: 'bo@example.com' });
  await project(stack, second);

  for (let round = 0; round < 2; round++) {
    await pass(1, 10);
    expect([...(await project(stack, delivered)), ...(await project(stack, second))]).toEqual([]);
    expect([await status(), await counts()]).toEqual(['delivered', [1, 2, 2, 0]]);
  }
});

test('a long reader holds up the expiry, which holds up neither a writer nor a second copy', async () => {
  const { see, status, timeline, counts } = await dueMessage();

  let expiry;
  await stack.database.transaction(async (reader) => {
    await reader.query('SELECT FROM messages, recipients, events LIMIT 1');
    expiry = turnPeriods(stack.database, stack.settings);
    await eventually(async () => expect(await status()).toBe('gone'));

    expect(await turnPeriods(stack.database, stack.settings)).toBe(false);
    await project(stack, see('email.opened', { after: 9 }));
    expect([await timeline(), await counts()]).toEqual([
      'accepted processed delivered opened',
      [1, 1, 1, 0],
    ]);
    expect(await strayPartitions()).not.toEqual([]);
  });

  await expiry;
  expect(await strayPartitions()).toEqual([]);
});

test('an expiry that was cut short is finished by the next projector that starts', async () => {
  const { status } = await dueMessage();
  await stack.database.transaction(async (reader) => {
    await reader.query('SELECT FROM messages LIMIT 1');
    const expiry = turnPeriods(stack.database, stack.settings).catch((error) => error);
    await eventually(async () => expect(await status()).toBe('gone'));
    await stack.database.query(
      `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE query LIKE 'ALTER TABLE messages DETACH%'`,
    );
    expect(await expiry).toMatchObject({ name: 'OutageError' });
  });

  const log = { consume: () => ({ stop: () => Promise.resolve() }) };
  const copy = await runServices([projector], { ...stack, log });
  await eventually(async () => expect(await strayPartitions()).toEqual([]));
  await copy.stop();
});

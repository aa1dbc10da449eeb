import { TOPICS } from '@mailtrail/events';
import { observer } from '@mailtrail/testing';
import { startStack } from '../support/stack';
import { listed, SUPPRESSIONS, watchAnnouncements } from '../support/suppressions';

let stack, announced, events;
beforeAll(async () => {
  stack = await startStack({ MAILTRAIL_SOFT_BOUNCE_LIMIT: '3' });
  announced = watchAnnouncements(stack);
  events = stack.watch(TOPICS.events);
});
afterAll(() => stack.stop());

const STEPS = {
  s: ['email.bounced', 'soft'],
  h: ['email.bounced', 'hard'],
  b: ['email.bounced', 'block'],
  w: ['email.deferred', 'soft'],
  D: ['email.delivered'],
  R: ['email.delivered', undefined, 'smtp.sendgrid.net'],
};

/** One message for each letter, a second apart. */
function story({ id }, letters, recipient = 'ann@example.com', start = 1) {
  return [...letters].map((letter, index) => {
    const [type, bounce_type, remote_host] = STEPS[letter];
    return observer(id)(type, {
      recipient,
      after: start + index,
      detail: { bounce_type, remote_host },
    });
  });
}

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, index) =>
        permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
      );

test.each([
  ['sss', true],
  ['Dsss', true],
  ['ssbs', true],
  ['hsDs', false],
  ['sRss', true],
  ['Dh', true],
  ['ssbw', false],
  ['ssDss', false],
  ['sssD', false],
])(
  'the history %s leaves the address suppressed (%s), in every order of arrival',
  async (letters, isSuppressed) => {
    const tenant = await stack.tenant();
    const orders = permutations([...letters].map((_, index) => index));
    const stories = orders.map((_, index) => story(tenant, letters, `user${index}@example.com`));

    for (let turn = 0; turn < letters.length; turn++) {
      await tenant.observe(...orders.map((order, index) => stories[index][order[turn]]));
    }
    await tenant.observe(...story(tenant, letters, 'all-at-once@example.com'));

    expect(await listed(tenant)).toHaveLength(isSuppressed ? orders.length + 1 : 0);
  },
);

test('the record is a hard bounce that names the last message, and a delivery lifts it', async () => {
  const tenant = await stack.tenant();
  const steps = story(tenant, 'ssssD');

  for (const step of steps.slice(0, 4)) await tenant.observe(step);
  expect(await tenant.api.all(SUPPRESSIONS)).toMatchObject([
    { reason: 'hard_bounce', applies_to: 'all', source_email_id: steps[2].email_id },
  ]);
  await tenant.observe(steps[4]);

  expect((await announced(tenant)).map(({ type }) => type)).toEqual([
    'email_suppression.created',
    'email_suppression.deleted',
  ]);
});

test('a message counts once, however often its bounce is reported', async () => {
  const tenant = await stack.tenant();
  const see = observer(tenant.id);

  for (const after of [1, 2, 3])
    await tenant.observe(see('email.bounced', { after, detail: { bounce_type: 'soft' } }));

  expect(await listed(tenant)).toEqual([]);
});

test('a removed record comes back with the next soft bounce, and not with a repeat', async () => {
  const tenant = await stack.tenant();
  await tenant.observe(...story(tenant, 'sss'));
  const [{ id }] = await tenant.api.all(SUPPRESSIONS);
  await tenant.api.ok('DELETE', `${SUPPRESSIONS}/${id}`);
  const repeats = events.filter(({ value }) => value.includes(tenant.id));
  expect(repeats).not.toEqual([]);

  await stack.stream.publish(TOPICS.events, repeats);
  await tenant.api.settled();
  expect(await listed(tenant)).toEqual([]);

  await tenant.observe(...story(tenant, 's', 'ann@example.com', 10));
  expect(await listed(tenant)).toEqual(['ann@example.com hard_bounce']);
});

test("one workspace's bounces do not count in another", async () => {
  const [one, two] = [await stack.tenant(), await stack.tenant()];

  await one.observe(...story(one, 'ss'), ...story(two, 'ss'));

  expect([await listed(one), await listed(two)]).toEqual([[], []]);
});

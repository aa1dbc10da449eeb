import { EMAIL_EVENT_TYPES, TOPICS } from '@mailtrail/events';
import { eventually, observer } from '@mailtrail/testing';
import { startStack } from '../support/stack';
import fc from 'fast-check';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

const parsed = (records, workspaceId) =>
  records
    .map(({ value }) => JSON.parse(value))
    .filter((event) => event.workspace_id === workspaceId);

async function stateOf({ api }, emailId) {
  const path = `/v1/email/messages/${emailId}`;
  return {
    message: await api.get(path),
    recipients: await api.all(`${path}/recipients`),
    events: await api.all(`${path}/events`),
  };
}

test('shuffled and repeated observations, in any batches, are stored as the same state', async () => {
  const sighting = fc.record({
    type: fc.constantFrom(...EMAIL_EVENT_TYPES, 'email.delivered', 'email.bounced'),
    recipient: fc.constantFrom('ann@example.com', 'Ann@example.com', 'bo@example.com'),
    after: fc.nat(4),
    subject: fc.constantFrom(undefined, 'Hello', 'Hi'),
  });
  const replay = fc.array(sighting, { minLength: 2, maxLength: 8 }).chain((sightings) => {
    const indexes = [...sightings.keys()];
    return fc.tuple(
      fc.constant(sightings),
      fc.shuffledSubarray([...indexes, 0, 1], { minLength: indexes.length + 2 }),
    );
  });
  const [inOrder, shuffled] = [await stack.tenant(), await stack.tenant()];

  await fc.assert(
    fc.asyncProperty(replay, async ([sightings, order]) => {
      const see = observer(inOrder.id);
      const observations = sightings.map(({ type, subject, ...rest }) => {
        const seen = see(type, rest);
        return { ...seen, message: { ...seen.message, subject } };
      });

      await inOrder.observe(...observations);
      for (const index of order)
        await shuffled.observe({ ...observations[index], workspace_id: shuffled.id });

      const emailId = observations[0].email_id;
      expect(await stateOf(shuffled, emailId)).toEqual(await stateOf(inOrder, emailId));
    }),
    { numRuns: 10 },
  );
});

test('all twelve event types reach the timeline and the topic, with the tags of the message', async () => {
  const tenant = await stack.tenant();
  const published = stack.watch(TOPICS.events);
  const labels = { tags: [{ name: 'order', value: '7' }], metadata: { cart: [1, 2] } };
  const see = observer(tenant.id, labels);
  const accepted = see('email.accepted', { after: 0 });
  const others = EMAIL_EVENT_TYPES.slice(1).map((type, index) => {
    const isFailure = type === 'email.bounced' || type === 'email.rejected';
    const seen = see(type, {
      after: index + 1,
      recipient: isFailure ? `${type}@example.com` : undefined,
    });
    return { ...seen, message: { ...seen.message, tags: [], metadata: undefined } };
  });

  await tenant.observe(accepted);
  await tenant.observe(...others);

  const { message, events } = await stateOf(tenant, accepted.email_id);
  expect(new Set(events.map(({ type }) => type))).toEqual(new Set(EMAIL_EVENT_TYPES));
  expect(message).toMatchObject({
    ...labels,
    status: 'complained',
    complained_count: 1,
    bounced_count: 1,
    rejected_count: 1,
    delivered_count: 0,
    open_count: 1,
    click_count: 1,
    processing_latency_ms: 1000,
    delivery_latency_ms: 2000,
    total_latency_ms: 3000,
  });
  await eventually(() =>
    expect(parsed(published, tenant.id)).toEqual(events.map(() => expect.objectContaining(labels))),
  );
});

test('an event stored just before a crash is published when its record comes again, and no repeat is', async () => {
  const tenant = await stack.tenant();
  const published = stack.watch(TOPICS.events);
  const see = observer(tenant.id);
  const delivered = see('email.delivered');
  const publish = stack.stream.publish.bind(stack.stream);
  let hasFailed = false;
  const spy = jest.spyOn(stack.stream, 'publish').mockImplementation(async (topic, records) => {
    if (topic !== TOPICS.events || hasFailed) return publish(topic, records);
    hasFailed = true;
    await stack.database.query('SELECT pg_terminate_backend(pg_backend_pid())');
  });

  await tenant.observe(delivered);
  await tenant.observe(delivered);
  await tenant.observe(see('email.opened', { after: 2 }));
  spy.mockRestore();

  expect(hasFailed).toBe(true);
  await eventually(() =>
    expect(parsed(published, tenant.id).map(({ type }) => type)).toEqual([
      'email.accepted',
      'email.processed',
      'email.delivered',
      'email.opened',
    ]),
  );
});

import { TOPICS } from '@mailtrail/events';
import { bounced, eventually, postfixLeg, sent, submitted, syslog } from '@mailtrail/testing';
import fc from 'fast-check';
import { journeyLogs, journeyPlans } from '../support/journey-logs';
import { startStack } from '../support/stack';
import { listed } from '../support/suppressions';

const MESSAGES = '/v1/email/messages';
const ANN = 'ann@example.com';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

async function recipientsOf({ api }) {
  const messages = await api.all(MESSAGES);
  const lists = messages.map(async ({ id, message_id_header }) =>
    (await api.all(`${MESSAGES}/${id}/recipients`)).map((each) => ({ ...each, message_id_header })),
  );
  return (await Promise.all(lists)).flat();
}

/** Cuts each log anywhere, and deals the pieces in among the records, each log's in order, some twice. */
function dealt({ logs, records }, dice) {
  const below = (limit) => dice(fc.integer, { min: 0, max: limit - 1 });
  const piles = [...logs.map((log) => [...log]), ...records.map((record) => [record])];
  const bodies = [];
  for (let left; (left = piles.filter(({ length }) => length > 0)).length > 0;) {
    const body = left[below(left.length)].splice(0, 1 + below(25)).join('\n');
    bodies.push(body);
    if (below(5) === 0) bodies.push(bodies[below(bodies.length)]);
  }
  return bodies;
}

test('cut, shuffled and repeated, the legs of any journeys end in the same messages, counts and suppressions', async () => {
  await fc.assert(
    fc.asyncProperty(journeyPlans, fc.gen(), fc.boolean(), async (plans, dice, namesRelays) => {
      const traffic = journeyLogs(plans);
      const tenant = await stack.tenant();
      const { api } = tenant;
      if (namesRelays) await api.ok('POST', '/v1/relays', { host: '*.shop.example' });

      for (const body of dealt(traffic, dice)) await api.ok('POST', '/v1/ingest?year=2026', body);
      await api.settled();

      const rows = (await recipientsOf(tenant)).map((r) =>
        [r.message_id_header, r.recipient, r.status, r.path.length, r.deferral_count].join(),
      );
      expect(rows.sort()).toEqual(traffic.truth);
      const count = (status) => traffic.truth.filter((row) => row.includes(status)).length;
      expect(await api.get('/v1/email/stats/summary?from=2026-06-10&to=2026-06-10')).toMatchObject({
        sends_accepted: plans.length,
        delivery: {
          accepted: traffic.truth.length,
          delivered: count('delivered'),
          bounced: count('bounced'),
          oob_bounces: 0,
        },
      });
      expect(await listed(tenant)).toEqual(
        traffic.suppressed.map((email) => `${email} hard_bounce`),
      );
    }),
    { numRuns: 3, endOnFailure: true },
  );
});

test('a later leg is a message of its own again whenever one of its recipients has yet to join', async () => {
  const { api } = await stack.tenant();
  const [app, edge] = ['app', 'edge'].map((host) => ({ host, messageId: 'two@shop.example' }));
  const toEdge = {
    ...app,
    relay: 'edge.shop.example[192.0.2.21]:25',
    text: '250 2.0.0 Ok: queued as B1B2C3',
  };
  const listedAfter = async (...lines) => {
    await api.ingest(lines);
    return (await api.all(MESSAGES)).map(({ id }) => id);
  };

  const [leg] = await listedAfter(...submitted('B1B2C3', edge), sent('B1B2C3', ANN, edge));

  expect(await listedAfter(...submitted('A1B2C3', app), sent('A1B2C3', ANN, toEdge))).not.toContain(
    leg,
  );
  expect(await listedAfter(sent('B1B2C3', 'bo@example.com', edge))).toContain(leg);
  expect(await listedAfter(sent('A1B2C3', 'bo@example.com', toEdge))).not.toContain(leg);
});

test('the ids of a later leg answer with the joined message, and the change is published', async () => {
  const tenant = await stack.tenant();
  const { api } = tenant;
  const corrections = stack.watch(TOPICS.corrections);
  const [app, edge] = ['app', 'edge'].map((host) => ({ host, messageId: 'one@shop.example' }));
  await api.ingest([...submitted('B1B2C3', edge), bounced('B1B2C3', ANN, edge)]);
  const [old] = await recipientsOf(tenant);

  await api.ingest([
    ...submitted('A1B2C3', app),
    sent('A1B2C3', ANN, { ...app, relay: 'edge[192.0.2.1]:25', text: '250 Ok: queued as B1B2C3' }),
  ]);

  const [joined] = await api.all(`${MESSAGES}?queue_id=B1B2C3`);
  const route = `${MESSAGES}/${old.parent_id}`;
  expect(joined).toMatchObject({ host: 'app', status: 'bounced' });
  expect(await api.get(route)).toEqual(joined);
  expect(await api.all(`${route}/recipients`)).toMatchObject([{ parent_id: joined.id }]);
  expect(await api.all(`${route}/events?recipient_id=${old.id}`)).toHaveLength(3);
  await eventually(() =>
    expect(corrections.map(({ value }) => JSON.parse(value))).toContainEqual(
      expect.objectContaining({
        before: expect.objectContaining({ type: 'email.bounced', email_id: old.parent_id }),
        after: expect.objectContaining({ type: 'email.bounced', email_id: joined.id }),
      }),
    ),
  );
});

test('a message that a header check holds can be found, until it is released', async () => {
  const tenant = await stack.tenant();
  const hold = `A1B2C3: hold: header Subject: Offer from app[192.0.2.10]; from=<news@shop.example> to=<${ANN}> proto=ESMTP helo=<app>`;

  await tenant.api.ingest([...submitted('A1B2C3').slice(0, 2), syslog('postfix/cleanup', hold)]);
  expect(await recipientsOf(tenant)).toMatchObject([
    { status: 'accepted', held_at: '2026-06-10T12:00:00.000Z', path: [{ outcome: 'held' }] },
  ]);

  await tenant.api.ingest([syslog('postfix/postsuper', 'A1B2C3: released from hold', { at: 60 })]);
  expect(await recipientsOf(tenant)).toMatchObject([{ status: 'accepted', held_at: null }]);
});

test.each([1, -1])(
  "a complaint from behind a relay's alias suppresses both addresses (order %d)",
  async (order) => {
    const tenant = await stack.tenant();
    const [app, edge] = ['app', 'edge'].map((host) => postfixLeg(tenant.id, host, `${host}-01`));
    const complaint = edge.tell('email.complained', {
      recipient: 'bo@example.org',
      original_recipient: ANN,
    });
    const legs = [app.handsTo(edge), complaint];

    for (const leg of order > 0 ? legs : legs.reverse()) await tenant.observe(leg);

    expect(await listed(tenant)).toEqual([`${ANN} complaint`, 'bo@example.org complaint']);
  },
);

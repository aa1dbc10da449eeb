import { TOPICS } from '@mailtrail/events';
import { observer } from '@mailtrail/testing';
import { startStack } from '../support/stack';
import { listed, SUPPRESSIONS, watchAnnouncements } from '../support/suppressions';

let stack, announced, events;
beforeAll(async () => {
  stack = await startStack();
  announced = watchAnnouncements(stack);
  events = stack.watch(TOPICS.events);
});
afterAll(() => stack.stop());

const HARD = { detail: { bounce_type: 'hard', bounce_description: '550 No such user' } };
const hardBounce = ({ id }, recipient) => observer(id)('email.bounced', { ...HARD, recipient });

test.each([
  ['email.bounced', 'hard_bounce', 'all', 'bounce_event'],
  ['email.out_of_band_bounce', 'hard_bounce', 'all', 'bounce_event'],
  ['email.complained', 'complaint', 'non_transactional', 'complaint_event'],
  ['email.unsubscribed', 'unsubscribe', 'non_transactional', 'unsubscribe_event'],
  ['email.list_unsubscribed', 'unsubscribe', 'non_transactional', 'unsubscribe_event'],
])(
  '%s suppresses its recipient alone, as %s, and says so once',
  async (type, reason, applies_to, origin) => {
    const tenant = await stack.tenant();
    const see = observer(tenant.id);
    const cause = see(type, type.includes('bounce') ? HARD : {});

    await tenant.observe(cause, see('email.delivered', { recipient: 'bob@example.com' }));

    const recipients = await tenant.api.all(`/v1/email/messages/${cause.email_id}/recipients`);
    const records = await tenant.api.all(SUPPRESSIONS);
    expect(records).toEqual([
      {
        id: expect.stringMatching(/^sup_/),
        email: 'ann@example.com',
        scope: { type: 'workspace', id: tenant.id },
        reason,
        origin,
        applies_to,
        source_email_id: cause.email_id,
        source_recipient_id: recipients.find(({ recipient }) => recipient === 'ann@example.com').id,
        bounced_at: reason === 'hard_bounce' ? cause.event.occurred_at : null,
        bounce_description: reason === 'hard_bounce' ? '550 No such user' : null,
        expires_at: null,
        created_at: expect.any(String),
      },
    ]);
    expect(await announced(tenant)).toMatchObject([
      {
        type: 'email_suppression.created',
        suppression_id: records[0].id,
        email: 'ann@example.com',
        reason,
      },
    ]);
  },
);

test('no other bounce suppresses, however often it comes, and no deferral does', async () => {
  const tenant = await stack.tenant();
  const bounces = ['soft', 'block', 'admin', 'undetermined'].flatMap((bounce_type) =>
    Array.from({ length: 60 }, (_, index) =>
      observer(tenant.id)(index % 2 ? 'email.bounced' : 'email.out_of_band_bounce', {
        detail: { bounce_type },
      }),
    ),
  );

  await tenant.observe(...bounces, observer(tenant.id)('email.deferred', HARD));

  expect(await listed(tenant)).toEqual([]);
});

test('there is one record for each address and reason, whatever its case or IDNA form', async () => {
  const tenant = await stack.tenant();

  await tenant.observe(
    hardBounce(tenant, 'Ann@Bücher.example'),
    hardBounce(tenant, 'ANN@BÜCHER.example'),
  );
  await tenant.observe(
    hardBounce(tenant, 'ann@xn--bcher-kva.example'),
    hardBounce(tenant, 'ann+news@bücher.example'),
    observer(tenant.id)('email.complained', { recipient: 'ann@bücher.example' }),
  );

  expect(await listed(tenant)).toEqual([
    'ann+news@xn--bcher-kva.example hard_bounce',
    'ann@xn--bcher-kva.example complaint',
    'ann@xn--bcher-kva.example hard_bounce',
  ]);
  expect(await announced(tenant)).toHaveLength(3);
});

test('a removed record comes back through a new event, and never through a repeat', async () => {
  const tenant = await stack.tenant();
  const bounces = [hardBounce(tenant), hardBounce(tenant)];
  for (const bounce of bounces) await tenant.observe(bounce);
  const [{ id }] = await tenant.api.all(SUPPRESSIONS);
  await tenant.api.ok('DELETE', `${SUPPRESSIONS}/${id}`);
  const repeats = events.filter(({ value }) => value.includes(tenant.id));
  expect(repeats.filter(({ value }) => value.includes('email.bounced'))).toHaveLength(2);

  await stack.stream.publish(TOPICS.events, repeats);
  await tenant.observe(...bounces);
  expect(await listed(tenant)).toEqual([]);

  await tenant.observe(hardBounce(tenant));
  expect(await listed(tenant)).toEqual(['ann@example.com hard_bounce']);
  expect((await announced(tenant)).map(({ type }) => type.split('.')[1])).toEqual([
    'created',
    'deleted',
    'created',
  ]);
});

test('a bounce of an address with no user name does not suppress its domain', async () => {
  const tenant = await stack.tenant();

  await tenant.observe(hardBounce(tenant, '@example.com'));

  expect(await listed(tenant)).toEqual([]);
});

test('each workspace has its own list, even for the very same event', async () => {
  const [one, two, bystander] = [await stack.tenant(), await stack.tenant(), await stack.tenant()];
  const bounce = hardBounce(one);

  await one.observe(bounce, { ...bounce, workspace_id: two.id });

  expect(await listed(one)).toEqual(['ann@example.com hard_bounce']);
  expect(await listed(two)).toEqual(['ann@example.com hard_bounce']);
  expect(await listed(bystander)).toEqual([]);
});

test('a later delivery lifts the record, until that mail bounces too', async () => {
  const tenant = await stack.tenant();
  const later = observer(tenant.id);
  await tenant.observe(hardBounce(tenant));

  await tenant.observe(later('email.delivered', { after: 60 }));
  expect(await listed(tenant)).toEqual([]);

  const block = { after: 90, detail: { bounce_type: 'block' } };
  await tenant.observe(later('email.out_of_band_bounce', block));
  expect(await listed(tenant)).toEqual(['ann@example.com hard_bounce']);
});

test('no delivery lifts what a person added or imported, before the bounce or after it', async () => {
  const tenant = await stack.tenant();
  const [first, second, third] = ['ann', 'bo', 'cy'].map((name) => `${name}@example.com`);
  const all = [first, second, third];
  await tenant.api.ok('POST', SUPPRESSIONS, { email: first, reason: 'hard_bounce' });
  await tenant.observe(...all.map((address) => hardBounce(tenant, address)));
  await tenant.api.ok('POST', SUPPRESSIONS, { email: second, reason: 'hard_bounce' });
  await tenant.api.ok('POST', `${SUPPRESSIONS}/import?reason=hard_bounce`, Buffer.from(third));

  await tenant.observe(
    ...all.map((recipient) => observer(tenant.id)('email.delivered', { recipient, after: 60 })),
  );

  expect(await listed(tenant)).toEqual(all.map((address) => `${address} hard_bounce`));
});

test.each([
  ['hard', 'block', []],
  ['soft', 'hard', ['ann@example.com hard_bounce']],
])(
  "a report says %s and then the server's log says %s, which decides",
  async (first, then, list) => {
    const tenant = await stack.tenant();
    const see = observer(tenant.id);

    await tenant.observe(
      see('email.bounced', { detail: { bounce_type: first, from_report: true } }),
    );
    await tenant.observe(see('email.bounced', { detail: { bounce_type: then } }));

    expect(await listed(tenant)).toEqual(list);
  },
);

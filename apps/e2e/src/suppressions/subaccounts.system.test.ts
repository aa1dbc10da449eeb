import { OutageError, uuidOf } from '@mailtrail/events';
import { eventually, runMailtrail, TestRelay } from '@mailtrail/testing';
import { linksIn, ONE_CLICK, reaches, send, someone, visit } from '../support/sending';
import { startStack } from '../support/stack';
import { listed, SUPPRESSIONS } from '../support/suppressions';

let relay, stack;
beforeAll(async () => {
  relay = await TestRelay.start();
  stack = await startStack({ MAILTRAIL_SMTP_URL: relay.url });
});
afterEach(() => jest.restoreAllMocks());
afterAll(async () => {
  await stack.stop();
  await relay.stop();
});

test.each([
  ['workspace', 'rejected'],
  ['subaccount', 'delivered'],
])(
  "under the %s policy, another subaccount's mail is %s after an unsubscribe, also while that waits",
  async (scope, status) => {
    const [{ api }, to] = [await stack.tenant(), someone()];
    await send(api, { to: [to], subaccount_id: 'acme', text: '{{unsubscribe_url}}' });
    const [leave] = linksIn((await relay.mailTo(to)).text, 'unsubscribe');
    await api.ok('PUT', '/v1/email/suppressions/policy', { scope });
    const offers = () =>
      Promise.all(
        ['acme', 'globex'].map((subaccount_id) => send(api, { to: [to], subaccount_id })),
      );
    jest.spyOn(stack.stream, 'publish').mockRejectedValue(new OutageError('Kafka', 'it is down'));
    await visit(leave, ONE_CLICK);

    const early = await offers();
    const queued = 'SELECT FROM queued_sends WHERE id = ANY ($1)';
    await eventually(async () =>
      expect(await stack.database.query(queued, [early.map(uuidOf)])).toEqual([]),
    );
    jest.restoreAllMocks();
    await eventually(async () => expect(await listed({ api })).toEqual([`${to} unsubscribe`]));

    for (const [own, other] of [early, await offers()]) {
      await reaches(api, own, 'rejected');
      await reaches(api, other, status);
    }
  },
);

test('the command sets the policy', async () => {
  const { api } = await stack.tenant();

  const { stdout } = await runMailtrail(
    ['suppressions', 'policy', 'subaccount', '--url', api.url],
    {
      env: { MAILTRAIL_API_KEY: api.key },
    },
  );

  expect(stdout).toContain('only within their subaccount');
  expect(await api.get(`${SUPPRESSIONS}/policy`)).toEqual({ scope: 'subaccount' });
});

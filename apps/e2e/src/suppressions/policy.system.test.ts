import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  removeFolder,
  startMailtrail,
  temporaryFolder,
  TestPostfix,
} from '@mailtrail/testing';
import { SUPPRESSIONS } from '../support/suppressions';

const KEY = 'a-key-for-the-policy-test';
const GONE = 'gone@example.com';
const folder = temporaryFolder();

let mailtrail, api, postfix;
beforeAll(async () => {
  const [port, policyPort] = [await freePort(), await freePort()];
  mailtrail = startMailtrail(['up'], {
    MAILTRAIL_API_KEY: KEY,
    MAILTRAIL_DATA_DIR: folder,
    MAILTRAIL_PORT: String(port),
    MAILTRAIL_POLICY_PORT: String(policyPort),
  });
  api = new ApiClient(`http://127.0.0.1:${port}`, KEY);
  await api.ready();
  const { id } = await api.get('/v1/workspace');
  // The lines that docs/features/suppressions.md gives.
  postfix = await TestPostfix.start({
    smtpd_relay_before_recipient_restrictions: 'yes',
    smtpd_recipient_restrictions: `check_policy_service { inet:127.0.0.1:${policyPort}, timeout=5s, default_action=DUNNO, policy_context=${id}:marketing }`,
  });
});
afterAll(async () => {
  await Promise.all([postfix?.stop(), mailtrail?.stop()]);
  removeFolder(folder);
});

async function shipLog() {
  await api.ok(
    'POST',
    '/v1/ingest?timezone=UTC&include_refused=true',
    postfix.logLines().join('\n'),
  );
  await api.settled();
}

/** What became of an address in each message to it, oldest first. */
async function outcomesOf(address) {
  const outcomes = [];
  for (const { id } of await api.all(`/v1/email/messages?to=${address}`)) {
    const recipients = await api.all(`/v1/email/messages/${id}/recipients`);
    const { status, rejection_reason } = recipients.find(({ recipient }) => recipient === address);
    outcomes.unshift(rejection_reason ?? status);
  }
  return outcomes;
}

test('a hard bounce in the log makes Postfix refuse the next mail, which is rejected once', async () => {
  postfix.remote.refuse(GONE, '550 5.1.1 User unknown');
  expect(await postfix.send({ to: [GONE] })).toEqual({});
  await postfix.logs(/status=bounced/);
  await shipLog();

  const alone = await postfix.send({ to: [GONE] });
  const second = await postfix.send({ to: ['ann@example.com', GONE] });
  await postfix.logs(/NOQUEUE: reject: RCPT/);
  await postfix.logs(/[0-9A-F]{6}: reject: RCPT/);
  await postfix.logs(/to=<ann@example.com>.* status=sent/);
  await shipLog();

  const refused = { [GONE]: expect.stringMatching(/^550 5\.7\.1 .* Mailtrail .*\(hard_bounce\)$/) };
  expect([alone, second]).toEqual([refused, refused]);
  expect(await outcomesOf(GONE)).toEqual([
    'bounced',
    'recipient_suppressed',
    'recipient_suppressed',
  ]);
  expect(await outcomesOf('ann@example.com')).toEqual(['delivered']);
});

test("Postfix's policy_context chooses the category, and a removal counts at once", async () => {
  const to = ['left@example.com'];
  const { id } = await api.ok('POST', SUPPRESSIONS, { email: to[0], reason: 'unsubscribe' });
  expect(await postfix.send({ to })).toEqual({ [to[0]]: expect.stringContaining('(unsubscribe)') });

  await api.ok('DELETE', `${SUPPRESSIONS}/${id}`);

  expect(await postfix.send({ to })).toEqual({});
});

test('with Mailtrail stopped, Postfix delivers', async () => {
  const to = ['listed@example.com'];
  await api.ok('POST', SUPPRESSIONS, { email: to[0] });
  expect(await mailtrail.stop()).toBe(0);

  expect(await postfix.send({ to })).toEqual({});

  await eventually(() => expect(postfix.remote.received.map((mail) => mail.to)).toContainEqual(to));
});

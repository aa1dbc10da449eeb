import { classifyReply } from '@mailtrail/bounces';
import { SUPPRESSION_REASONS } from '@mailtrail/events';
import { readPostfix, submitted, syslog } from '@mailtrail/testing';
import { suppressedReply } from './suppressed-reply';

const ID = 'A1B2C3D4E5';
const [opened] = submitted(ID);

/** Postfix puts the address between the codes and the text. */
const asSent = (reply, to = 'ann@example.com') =>
  `${reply.slice(0, 9)} <${to}>: Recipient address rejected: ${reply.slice(10)}`;
const refusal = (queueId, reply, to = 'ann@example.com') =>
  syslog(
    'postfix/smtpd',
    `${queueId}: reject: RCPT from app[192.0.2.10]: ${asSent(reply, to)}; from=<news@shop.example> to=<${to}> proto=ESMTP helo=<app>`,
  );

test.each([ID, 'NOQUEUE'])(
  "the policy service's refusal is not reported again from the log (%s)",
  async (queueId) => {
    const log = [opened, refusal(queueId, suppressedReply('hard_bounce'))];

    const { recipients, lines } = await readPostfix(log, { includeRefused: true });

    expect(recipients).toEqual([]);
    expect(lines.not_understood).toBe(0);
  },
);

test('an address that imitates the marker does not hide another refusal', async () => {
  const imitation = `": ${suppressedReply('manual').slice(10)}"@example.com`;

  const { recipients } = await readPostfix([opened, refusal(ID, '554 5.7.1 Denied', imitation)]);

  expect(recipients).toMatchObject([{ rejection_reason: 'policy_rejection' }]);
});

test.each(SUPPRESSION_REASONS)('a server upstream reads a refusal for %s as a block', (reason) => {
  const verdict = classifyReply(asSent(suppressedReply(reason)), { stage: 'rcpt' });

  expect(verdict.bounce_type).toBe('block');
});

import { classifyReply } from '@mailtrail/bounces';
import { bounceTypeOf } from '@mailtrail/events';
import { causeOfEvent } from './cause-of-event';
import { BY_CLASS, causeOf } from './causes';
import { verdictOf } from './verdict';

const NO_PATH = { path: [], handed_to: null, held_at: null };

function failure(type, reply) {
  const { bounce_class, rule } = classifyReply(reply);
  return {
    id: type,
    type,
    bounce_class,
    bounce_type: bounceTypeOf(bounce_class),
    bounce_rule: rule,
  };
}

test('every class that has a type has an explanation', () => {
  const classes = Array.from({ length: 101 }, (_, number) => number);

  expect(classes.filter((n) => bounceTypeOf(n) !== 'undetermined' && !BY_CLASS[n])).toEqual([]);
  expect(causeOf({ bounce_class: 77 })).toBe(BY_CLASS[1]);
});

test.each([
  ['550 5.1.1 User unknown', 'The address does not exist'],
  ['556 5.1.10 Recipient address has null MX', 'The domain takes no mail'],
  ['550 5.2.1 The account is disabled', 'The mailbox is disabled'],
  ['450 4.2.0 Greylisted, come back later', 'Greylisted'],
  ['421 4.7.28 Rate limit exceeded', 'You are sending too fast'],
  [
    'connect to mx.example.com[192.0.2.1]:25: Connection refused',
    'The server could not be reached',
  ],
  ['554 5.4.6 Mail loop detected', 'The message went round in a loop'],
  ['550 5.7.26 Rejected due to DMARC policy', 'Your domain failed authentication'],
  ['550 5.7.25 No reverse DNS for your IP', 'Your IP address has no matching name'],
  ['530 5.7.0 Must issue a STARTTLS command first', 'The receiver requires TLS'],
  // The classifier doubts it, and so must the explanation.
  ['450 4.1.2 Domain not found', expect.not.stringContaining('takes no mail')],
])('the classifier\'s verdict on "%s" is explained', (reply, title) => {
  expect(causeOf(failure('email.bounced', reply)).title).toEqual(title);
});

test('a deferral is not to be sent again, whatever its cause would advise', () => {
  const events = [failure('email.deferred', '452 4.2.2 Mailbox full')];

  expect(verdictOf({ ...NO_PATH, status: 'deferred', deferral_count: 1 }, events)).toMatchObject({
    title: 'The mailbox is full',
    advice: expect.stringMatching(/^Wait, and do not send it again/),
    event_id: 'email.deferred',
  });
});

test('a delivery that bounced later is a failure, and one that was deferred first is none', () => {
  const delivered = { ...NO_PATH, status: 'delivered', deferral_count: 1 };
  const events = [failure('email.deferred', '451 Try later'), { type: 'email.delivered' }];
  const late = failure('email.out_of_band_bounce', '550 5.1.1 User unknown');

  expect(verdictOf(delivered, events)).toMatchObject({ label: 'Delivered', tone: 'good' });
  expect(verdictOf(delivered, [...events, late])).toMatchObject({
    label: 'Bounced later',
    tone: 'bad',
    event_id: late.id,
  });
});

test.each([
  ['454 Throttling failure: Daily message quota exceeded', /over its limit/],
  ['535 Authentication Credentials Invalid', /login/],
  [
    '554 Message rejected: Email address is not verified. The following identities failed the check in region EU-WEST-1: news@shop.example',
    /send from this address/,
  ],
  ['554 Message rejected: Sending paused for this account.', /may not send/],
])('"%s" is for the sender to mend, whether it defers or bounces', (reply, title) => {
  for (const status of ['deferred', 'bounced']) {
    const events = [failure(`email.${status}`, reply)];

    const verdict = verdictOf({ ...NO_PATH, status, deferral_count: 0 }, events);

    expect(verdict.title).toMatch(title);
    expect(verdict.meaning).toContain('nothing of the recipient');
    expect(verdict.advice).toMatch(
      status === 'bounced' ? /Then send it again/ : /^(?!Wait).*Do not send/,
    );
  }
});

const verdictOn = (status, event, path = []) =>
  verdictOf({ ...NO_PATH, status, path, deferral_count: 0 }, [event]);

test.each([
  ['451 Temporary service failure', 'Your relay did not take it'],
  ['452 4.3.1 Insufficient system storage', 'Your relay is out of space'],
  ['connect to edge1[192.0.2.1]:25: Connection refused', 'Your relay could not be reached'],
  ['552 5.3.4 Message size exceeds fixed limit', 'The message is too large for your relay'],
  ['550 5.1.1 User unknown', 'The address does not exist'],
  ['452 4.2.2 Mailbox full', 'The mailbox is full'],
])('"%s" at a named relay or a provider is told as "%s"', (reply, title) => {
  const ses = 'email-smtp.eu-west-1.amazonaws.com';
  const toSes = [{ next_hop: ses, next_carrier: 'ses' }];
  for (const status of ['deferred', 'bounced']) {
    const event = failure(`email.${status}`, reply);

    expect(verdictOn(status, { ...event, is_to_relay: true }).title).toBe(title);
    expect(verdictOn(status, { ...event, remote_host: ses }, toSes).title).toBe(title);
    expect(causeOfEvent({ ...event, remote_host: ses })).toBe(title);
    // What the provider reports of a server beyond it.
    expect(verdictOn(status, event, toSes).title).not.toContain('relay');
  }
});

test.each([
  ['ses', /your account at Amazon SES/],
  ['sendgrid', /your account at SendGrid/],
  ['mailtrail', /remove the record/],
  ['postfix', /remove the record/],
])(
  'an address that was suppressed at %s is to be looked up on the right list',
  (carrier, advice) => {
    const event = { type: 'email.rejected', rejection_reason: 'recipient_suppressed' };
    const path = [
      { carrier: 'postfix', outcome: 'handed_on' },
      { carrier, outcome: 'rejected' },
    ];

    expect(verdictOn('rejected', event, path).advice).toMatch(advice);
  },
);

test.each([
  ['deleted from the queue', true],
  ['removed by root', true],
  ['cancelled by root', true],
  ['cancelled by timeout_frozen_after', false],
  ['cancelled by system filter: no', false],
  ['address <ann@example.org> marked delivered by root', false],
  ['not handed to the relay in time', false],
])('whether "%s" is put down to an operator is %s', (response, isByOperator) => {
  const event = { type: 'email.rejected', rejection_reason: 'transmission_failed', response };

  expect(verdictOn('rejected', event).title === 'An operator deleted it').toBe(isByOperator);
});

const MX = { remote_host: 'mx.example.org', remote_ip: '192.0.2.1' };
const LOCAL = { remote_host: 'filter', remote_ip: '127.0.0.1' };

test.each([
  ['250 2.0.0 Quarantined as spam', MX, 'It is in quarantine at mx.example.org'],
  ['250 2.0.0 Quarantined as spam', LOCAL, 'It is in quarantine'],
  ['250 Message discarded', MX, 'mx.example.org took it and kept it back'],
  ['250 2.7.0 BLOCKED (20B1)', {}, 'A filter took it and kept it back'],
  ['moved mail for <virus@example.org> to spam quarantine - 20C9', {}, 'It is in quarantine'],
  ['moved mail to virus quarantine - 20C9', {}, 'A filter found a virus in it'],
  ['250 2.7.0 Ok, discarded, id=1 - INFECTED: Eicar', LOCAL, 'A filter found a virus in it'],
  ['delivered to file: /dev/null', {}, 'The address is set to throw mail away'],
  ['/dev/null', {}, 'The address is set to throw mail away'],
  [':blackhole:', {}, 'The address is set to throw mail away'],
  ['only a reply was sent', {}, 'The address is set to throw mail away'],
  ['5.7.1 rejected for DMARC p=quarantine', {}, 'Your own side refused it'],
])('the rejection "%s" from %j is told as "%s"', (response, server, title) => {
  const event = { type: 'email.rejected', rejection_reason: 'policy_rejection', response };

  expect(verdictOn('rejected', { ...event, ...server }).title).toBe(title);
});

test.each([
  ['bounced', 'unknown-domain:other-name', /transport map.*MX host/],
  ['bounced', 'next-hop-not-resolved', /transport map.*MX host/],
  ['deferred', 'next-hop-not-resolved', /transport map.*Do not send it again/],
  ['bounced', 'unknown-recipient:other-address', /which address the reply names/],
  ['bounced', 'forwarded', /alias, list or forward/],
  ['bounced', 'reply-not-logged', /bounce mail/],
])('mail that is %s by the rule %s has advice of its own', (status, bounce_rule, advice) => {
  expect(verdictOn(status, { type: `email.${status}`, bounce_rule }).advice).toMatch(advice);
});

test.each([
  [[{ carrier: 'postfix', outcome: 'bounced' }], true],
  [[{ carrier: 'mailjet', outcome: 'bounced' }], false],
  [[{ carrier: 'postfix', outcome: 'delivered', next_hop: 'h', next_carrier: 'ses' }], false],
])("on the path %j, whether the sender's port 25 is suspected is %s", (path, isSuspected) => {
  for (const cause of [{ bounce_class: 24 }, { bounce_rule: 'no-connection' }])
    expect(causeOf(cause, path).advice.includes('port 25')).toBe(isSuspected);
});

test('a delivery after a bounce is told, so that the mail is not sent twice', () => {
  const events = [failure('email.bounced', 'Connection timed out'), { type: 'email.delivered' }];

  expect(verdictOf({ ...NO_PATH, status: 'bounced', deferral_count: 0 }, events)).toMatchObject({
    meaning: expect.stringContaining('a delivery was reported afterwards'),
    advice: expect.stringMatching(/^Ask the recipient/),
  });
});

test('mail with no outcome is not said to be in the queue for certain', () => {
  expect(verdictOn('processed', { type: 'email.processed' }).meaning).toMatch(/may .*quarantine/);
});

test.each(['withdrawn in a restore; it may have been sent before that', 'cancelled: restored'])(
  'mail that ended as "%s" is not said never to have arrived',
  (response) => {
    const event = { type: 'email.rejected', rejection_reason: 'policy_rejection', response };

    expect(verdictOf({ ...NO_PATH, status: 'rejected' }, [event]).title).toMatch(/may or may not/);
  },
);

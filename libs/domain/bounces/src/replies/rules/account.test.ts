import { isAccountRefusal } from '@mailtrail/events';
import { classifyReply, createClassifier } from '../classify-reply';

const SES = 'email-smtp.eu-west-1.amazonaws.com';
const SUBMISSION = 'STOREDRV.Submission.Exception';

const REFUSALS = {
  'account-quota': [
    '454 Throttling failure: Daily message quota exceeded.',
    '454 Throttling failure: Maximum sending rate exceeded.',
    'SASL authentication failed; server smtp.sendgrid.net[192.0.2.1] said: 451 Authentication failed: Maximum credits exceeded',
    '554 Your account is on probation and domains are limited to 100 messages / hour.',
    '421 Domain mg.shop.example is not allowed to send: recipient limit exceeded',
    '550-5.4.5 Daily user sending limit exceeded.',
    `554 5.2.2 mailbox full; ${SUBMISSION}:QuotaExceededException.MapiExceptionShutoffQuotaExceeded`,
    `554 5.2.0 ${SUBMISSION}:SubmissionQuotaExceededException`,
    '550 5.2.255 Sender throttled due to continuous invalid recipients errors.',
    '432 4.3.2 Concurrent connections limit exceeded.',
  ],
  'account-paused': [
    '554 Message rejected: Sending paused for this account.',
    '421 Domain sandbox1.mailgun.org is not allowed to send: Sandbox subdomains are for test purposes only.',
    '502 5.7.0 Your SMTP account is not yet activated.',
    '550 5.1.8 Access denied, bad outbound sender',
    '550 5.7.705 Access denied, tenant has exceeded threshold',
  ],
  'account-sender': [
    '554 Message rejected: Email address is not verified. The following identities failed the check in region EU-WEST-1: news@shop.example',
    "554 Access denied: User `arn:aws:iam::1:user/app' is not authorized to perform `ses:SendRawEmail' on resource",
    '550 The from address does not match a verified Sender Identity.',
    '550 5.7.1 Unconfigured Sending Domain <shop.example>',
    `554 5.2.0 ${SUBMISSION}:SendAsDeniedException.MapiExceptionSendAsDenied`,
    '553 5.7.1 <news@shop.example>: Sender address rejected: not owned by user app',
  ],
  'account-login': [
    'delivery temporarily suspended: SASL authentication failed; cannot authenticate to server relay.example[192.0.2.1]: no mechanism available',
    'authentication required but authentication attempt(s) failed',
    '535 5.7.8 Sorry.',
    '535 User unknown',
    '530 Authentication required',
    '550 Unauthenticated senders not allowed',
    '502 5.7.0 Please authenticate first',
    '550-5.7.1 Invalid credentials for relay [192.0.2.25].',
  ],
};

test.each(
  Object.entries(REFUSALS).flatMap(([rule, replies]) => replies.map((reply) => [rule, reply])),
)('%s, from any server: %s', (rule, reply) => {
  expect(classifyReply(reply)).toEqual({ bounce_class: 25, bounce_type: 'admin', rule });
});

test.each([
  '452 4.2.2 The email account that you tried to reach is over quota.',
  '552 5.2.2 Quota exceeded (mailbox for user is full)',
  '554 5.2.2 mailbox full; STOREDRV.Deliver.Exception:QuotaExceededException.MapiExceptionShutoffQuotaExceeded',
  '450 4.2.1 The user you are trying to contact is receiving mail too quickly.',
  '421 4.7.28 Your mail has been temporarily rate limited.',
  '421 Concurrent connections limit exceeded',
  '451 4.7.1 Throttling, daily limit exceeded for this IP',
  '550 5.2.1 This account has been suspended',
  '550 5.7.1 DMARC authentication failed',
  '550 SPF: domain shop.example is not allowed to send mail from 192.0.2.25',
  '550 5.7.1 RESOLVER.RST.AuthRequired; authentication required',
])("a receiving server's reply is no refusal of the account: %s", (reply) => {
  expect(isAccountRefusal(classifyReply(reply, { host: 'mx.example.com' }).rule)).toBe(false);
});

test.each([
  ['421 Too many concurrent SMTP connections', 'account-quota'],
  ['552 Quota exceeded', 'account-quota'],
  ['550 Account disabled', 'account-paused'],
  ['550 Sender address rejected', 'account-sender'],
  ['550 5.7.1 Relaying denied', 'account-login'],
  ['550 5.1.1 Invalid recipient', 'own-provider-refused'],
  ['552 Message is too large', 'message-too-large'],
])("a provider's SMTP host has not tried the mailbox when it says %s", (reply, rule) => {
  expect(classifyReply(reply, { host: SES }).rule).toBe(rule);
  expect(classifyReply(`host ${SES}[192.0.2.1] said: ${reply}`).rule).toBe(rule);
});

test.each([
  ['smtp-relay.brevo.com', '421 Hourly limit reached', 'account-quota'],
  ['in-v3.mailjet.com', '554 5.7.1 Relay access denied', 'account-login'],
  ['smtp-relay.gmail.com', '550 5.4.5 Daily SMTP relay limit exceeded for user.', 'account-quota'],
  [
    'smtp-relay.gmail.com',
    '450 4.2.1 Peak SMTP relay limit exceeded for customer.',
    'account-quota',
  ],
  ['smtp.office365.com', '552 5.2.2 Mailbox full', 'mailbox-full'],
])('from %s, "%s" is %s', (host, reply, rule) => {
  expect(classifyReply(reply, { host }).rule).toBe(rule);
});

test("an operator's rule stands at a provider's SMTP host too", () => {
  const classify = createClassifier([{ name: 'mine', class: 10, phrases: ['invalid recipient'] }]);

  expect(classify('550 Invalid recipient', { host: SES }).bounce_type).toBe('hard');
});

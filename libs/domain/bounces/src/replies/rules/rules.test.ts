import { isAccountRefusal } from '@mailtrail/events';
import { classifyReply } from '../classify-reply';
import { BUILT_IN_RULES } from '.';

const EXAMPLES = {
  10: [
    '550 5.1.1 <ann@example.com>: Recipient address rejected: User unknown in local recipient table',
    '550-5.1.1 There is no account by that name here. Check the 550 5.1.1 address for typos',
    '550-5.1.1 The mailbox you asked for does\n550 5.1.1 not exist',
    "554 delivery error: this user doesn't have a mail.example account (ann@mail.example)",
    '550 5.4.1 Recipient address rejected: Access denied. [AB1CD2.prod.outlook.com]',
    '550 5.1.10 RESOLVER.ADR.RecipientNotFound; not found',
    '550 #5.1.0 Address rejected.',
    '550 Requested action not taken: mailbox unavailable',
    '550 Unrouteable address',
    '550 5.1.1',
    'unknown user: "ann"',
    'Host or domain name not found. Name service error for name=gone.example type=AAAA: Host not found',
    'Domain gone.example does not accept mail (nullMX)',
    '550 no such user 421 4.7.0 too many errors, closing',
    "550 L'adresse demandée n’existe pas",
    '550 Empfänger unbekannt',
    '550 Usuario desconocido',
    '550 Użytkownik nie istnieje',
    '550 Пользователь не найден',
    '550 宛先が存在しません',
    '550 收件人ann@example.cn不存在',
    '550 존재하지 않는 사용자입니다',
  ],
  20: [
    '550 5.2.1 The email account that you tried to reach is disabled',
    '550 This mailbox has been suspended',
    '550 Mailbox temporarily unavailable',
    'connect to mx.example.com[192.0.2.1]:25: Connection refused',
    'lost connection with mx.example.com[192.0.2.1] while receiving the initial server greeting',
    'mail for example.com loops back to myself',
    '452 4.3.1 Insufficient system storage',
    'cannot open mailbox /var/mail/ann: No such file or directory',
    'TLS is required, but was not offered by host mx.example.com[192.0.2.1]',
    '451 4.9.9 Hmm',
  ],
  21: [
    'Host or domain name not found. Name service error for name=example.com type=MX: Host not found, try again',
    '450 4.1.2 <ann@example.com>: Recipient address rejected: Domain not found',
  ],
  22: [
    '552 5.2.2 Mailbox full: over quota',
    '452 4.2.2 Mailbox full, try again later',
    '550 5.1.1 user is over quota',
    '552 Postfach ist voll',
    '552 Caixa postal cheia',
    '552 Почтовый ящик переполнен',
  ],
  23: ['552 5.3.4 Message size exceeds fixed limit', '552 Message trop volumineux'],
  24: [
    'connect to mx.example.com[192.0.2.1]:25: Connection timed out',
    'delivery temporarily suspended: connect to mx.example.com[192.0.2.1]:25: Connection timed out',
    '550 4.4.7 QUEUE.Expired; message expired',
    'retry timeout exceeded',
  ],
  25: [
    '554 5.7.1 <ann@example.com>: Relay access denied',
    "553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)",
    '530 5.7.0 Authentication required',
    '535 5.7.8 user not found',
  ],
  40: ['554 Transaction failed'],
  50: [
    '550 5.1.0 <news@shop.example> sender rejected',
    '550 5.7.26 This message fails DMARC',
    '554 5.7.1 <ann@example.com>: Recipient address rejected: Access denied',
    '550 5.7.25 Client host rejected: cannot find your reverse hostname',
    '504 5.5.2 <pc>: Helo command rejected: need fully-qualified hostname',
    '550 5.7.133 RESOLVER.RST.SenderNotAuthenticatedForGroup',
    '530 5.7.0 Must issue a STARTTLS command first',
  ],
  51: [
    '554 5.7.1 Service unavailable; Client host [192.0.2.7] blocked using zen.spamhaus.org',
    '550 5.1.1 Your IP is on our blocklist',
    '553 see https://check.spamhaus.org/listed/?searchterm=192.0.2.7',
    '421 4.7.0 [TSS04] Messages deferred due to user complaints',
  ],
  52: ['550 5.7.1 Message rejected as spam', '554 Spam score too high', '550 疑似垃圾邮件'],
  53: ['554 Virus found: Eicar-Signature', '552 Executable attachments are not allowed'],
  70: [
    '451 4.7.1 Greylisted, please try again in a while',
    '450 4.2.1 Receiving mail too quickly',
    '550 5.1.1 Rate limit exceeded',
    '421 Trop de connexions',
  ],
  100: ['550 Please confirm that you are a human at the link we sent'],
  1: ['', '550 Hmm', '250 2.0.0 Ok: queued as 4F1A2B'],
};

test.each(
  Object.entries(EXAMPLES).flatMap(([bounceClass, replies]) =>
    replies.map((reply) => [Number(bounceClass), reply]),
  ),
)('class %d: %s', (bounceClass, reply) => {
  expect(classifyReply(reply)).toMatchObject({ bounce_class: bounceClass });
});

test.each([
  '550 5.1.8 <news@shop.example>: Sender address rejected: Domain not found',
  '550 5.1.0 <news@shop.example>: Sender address rejected: User unknown in virtual mailbox table',
  '550-Verification failed for <news@shop.example> 550-No Such User Here 550 Sender verify failed',
  '550 Verification failed for <news@shop.example> Unrouteable address',
  '553 Domain of sender address news@shop.example does not exist',
  '550 From address news@shop.example does not exist',
  '550 Your email address is not valid',
  '550 Invalid return address',
  '550 MAIL FROM: <news@shop.example> unknown domain',
  '550 Helo command rejected: Host not found',
  '550 HELO host not found',
  '550 Host unknown[192.0.2.7] may not send here',
  '550 IP address not found',
  '550 Invalid IP address',
  '550 5.1.1 Too many invalid recipients',
  '550 5.1.1 Invalid number of recipients',
  '554 5.5.1 Error: no valid recipients',
  '550 5.7.1 Mailbox unavailable',
  '550 Mailbox unavailable, your IP is blocked',
  '550 Recipient rejected by policy',
  '550 5.1.1 Refused due to recipient preferences',
  "5.1.0 - Unknown address error 550-'Not today'",
  '550 The email was deleted by a filter',
  '550 User unknown, try again later',
  '550 User lookup failed',
  '550 5.1.1 Directory server unreachable',
  '550 The recipient may not exist, or may be away',
  '550 The user has not been found to be over the limit',
  '550 Message from user 42 refused because the attachment does not exist',
  '550 The address is not valid for relaying',
  '550 5.1.2 DNS query timed out',
  'SASL authentication failed; server mx.example.com[192.0.2.1] said: 501 Unknown user',
  'unable to look up host relay.example: Name or service not known',
  'unknown mail transport error',
  'user lookup error',
  'alias database unavailable',
])('a good address is not silenced by: %s', (reply) => {
  expect(classifyReply(reply).bounce_type).not.toBe('hard');
});

test('no two rules share a name, but for the wordings of one refusal of the account', () => {
  const names = BUILT_IN_RULES.map((rule) => rule.name).filter((name) => !isAccountRefusal(name));

  expect(names).toEqual([...new Set(names)]);
});

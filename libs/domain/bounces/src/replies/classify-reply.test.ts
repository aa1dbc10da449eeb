import fc from 'fast-check';
import { classifyReply, createClassifier, MAX_REPLY_LENGTH } from './classify-reply';
import { BUILT_IN_RULES } from './rules';

const said = (reply, command) =>
  `host mx.example.com[192.0.2.1] said: ${reply} (in reply to ${command} command)`;

const wordsOfRules = (rules) =>
  rules.flatMap(({ phrases = [] }) => phrases.join(' ').split(/[()[\]|]/));
const HARD_WORDS = wordsOfRules(BUILT_IN_RULES.filter((rule) => rule.class === 10));
const wording = (words, maxLength = 6) =>
  fc.array(fc.constantFrom(...words), { maxLength }).map((parts) => parts.join(' '));

test('a verdict names its rule', () => {
  expect(classifyReply('550 No such user')).toEqual({
    bounce_class: 10,
    bounce_type: 'hard',
    rule: 'unknown-recipient',
  });
});

test('words outrank the code', () => {
  expect(classifyReply('550 5.1.1 Mailbox full').bounce_class).toBe(22);
  expect(classifyReply('550 5.7.1 No such user').bounce_class).toBe(10);
});

test.each([
  ['a 4xx reply', (words) => [`450 ${words}`]],
  ['a quoted 4xx reply', (words) => [`relay.example[192.0.2.1]:587 said: 450 ${words}`]],
  ['a 4.x.x status', (words) => [`550 4.1.1 ${words}`]],
  ['a 4.x.x status from the source', (words) => [`550 ${words}`, { status: '4.1.1' }]],
  ['what the source calls temporary', (words) => [`550 5.1.1 ${words}`, { temporary: true }]],
  ['a refusal of MAIL FROM', (words) => [`550 5.1.1 ${words}`, { stage: 'mail' }]],
])('%s is never hard, whatever its words and the rules say', (_, replyWith) => {
  const classify = createClassifier([{ name: 'all', class: 10, codes: ['4xx', '5xx'] }]);

  fc.assert(
    fc.property(wording(HARD_WORDS), (words) => {
      expect(classifyReply(...replyWith(`user unknown ${words}`)).bounce_type).not.toBe('hard');
      expect(classify(...replyWith(words)).bounce_type).not.toBe('hard');
    }),
  );
});

test.each([
  said('550 User unknown', 'MAIL FROM'),
  'host mx.example.com[192.0.2.1] refused to talk to me: 554 Host not found',
  'SMTP error from remote mail server after pipelined MAIL FROM:<a@shop.example>: 550 No such user',
  'Connected to 192.0.2.1 but my name was rejected. Remote host said: 501 No such domain',
  '>>> MAIL From:<a@shop.example> <<< 550 No such user',
])('a server that has not heard of the recipient cannot speak against it: %s', (reply) => {
  expect(classifyReply(reply).bounce_type).toBe('block');
});

test('"mailbox unavailable" is hard for a recipient, but not in answer to the message', () => {
  expect(classifyReply(said('550 mailbox unavailable', 'RCPT TO')).bounce_type).toBe('hard');
  expect(classifyReply(said('550 mailbox unavailable', 'end of DATA')).bounce_type).not.toBe(
    'hard',
  );
});

test('"user unknown" in answer to the message is a filter, unless the code agrees', () => {
  expect(classifyReply(said('550 User unknown', 'end of DATA')).bounce_type).toBe('block');
  expect(classifyReply(said('550 5.1.1 User unknown', 'end of DATA')).bounce_type).toBe('hard');
});

test('a 5.1.1 that only the reporting server supplied does not make a reply hard', () => {
  expect(classifyReply('550 Not today', { status: '5.1.1' }).bounce_type).toBe('undetermined');
  expect(classifyReply('', { status: '5.1.1' }).bounce_type).toBe('hard');
});

test.each([
  '<spam@full.example>',
  'over.quota@example.com',
  '"mailbox full"@example.com',
  '<virus>',
  'blacklist.example.com',
  'Spam.Example.COM',
  'mx.example.com[192.0.2.1]:450',
  'https://example.com/spam/policy?quota=exceeded',
  '/var/mail/spam',
  'no-such-user@example.com',
  '451@example.com',
  'спам@example.com',
])('the name %s does not change a verdict', (name) => {
  expect(classifyReply(`550 ${name} User unknown`).rule).toBe('unknown-recipient');
  expect(classifyReply(`550 ${name} Hmm`).rule).toBe('unrecognised');
});

test('the name of a local user does not change a verdict', () => {
  expect(classifyReply('unknown user: "spam"').rule).toBe('unknown-recipient');
});

test('a verdict does not depend on the replies that came before', () => {
  const replies = fc.sample(wording(wordsOfRules(BUILT_IN_RULES), 40), 4000);

  const forwards = replies.map((reply) => classifyReply(reply));
  const fresh = createClassifier();
  const backwards = replies.toReversed().map((reply) => fresh(reply));

  expect(backwards.toReversed()).toEqual(forwards);
});

// Backtracking would show as this test outlasting the suite's time limit.
test('any long and repetitive reply gets a verdict', () => {
  const pieces = [...' .-_\'"<>@/:=a5é宛', 'user ', 'not ', 'http://', '5.1.', 'www.'];
  const unit = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 });

  fc.assert(
    fc.property(unit, fc.string({ unit: 'binary' }), (parts, tail) => {
      const reply =
        parts
          .join('')
          .repeat(MAX_REPLY_LENGTH)
          .slice(0, MAX_REPLY_LENGTH - 50) + tail;
      expect(classifyReply(reply).rule).toEqual(expect.any(String));
    }),
    { numRuns: 500 },
  );
});

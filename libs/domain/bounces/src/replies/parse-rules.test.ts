import { InputError } from '@mailtrail/events';
import { createClassifier } from './classify-reply';
import { parseRules } from './parse-rules';

const classifierOf = (...rules) => createClassifier(parseRules(Buffer.from(JSON.stringify(rules))));
const rule = (fields) => ({ name: 'mine', class: 25, ...fields });

test("an operator's rule outranks the built-in ones, and is named in the verdict", () => {
  const classify = classifierOf(rule({ phrases: ['user unknown'] }));

  expect(classify('550 5.1.1 User unknown')).toEqual({
    bounce_class: 25,
    bounce_type: 'admin',
    rule: 'operator:mine',
  });
  expect(classify('552 Mailbox full').bounce_class).toBe(22);
});

test.each([
  [{ phrases: ['Geöffnet, nie!'] }, '550 GEOFFNET nie', '550 geöffnet. Nie'],
  [{ phrases: ['(red|dark blue) [big] box'] }, 'dark blue box', 'blue big box'],
  [{ phrases: ['red ... box'] }, 'red a b c d box', 'red a b c d e box'],
  [{ phrases: ['red box'] }, 'red <ann@example.com> box', 'red boxes'],
  [{ phrases: ['<ip> is odd'] }, '[192.0.2.1] is odd', 'it is odd'],
  [{ phrases: ["can't cope"] }, 'I cannot cope', 'I can cope'],
  [{ links: ['example.com/why'] }, 'see https://example.com/why?id=1', 'example com why'],
  [{ codes: ['5.7.x'] }, '550 5.7.606 no', '550 5.1.7 no'],
  [{ codes: [554] }, '554 no', '550 no'],
  [{ phrases: ['odd'], unlessCodes: ['4xx'] }, '550 odd', '450 odd'],
  [{ phrases: ['odd'], stages: ['data'] }, '550 odd (in reply to DATA command)', '550 odd'],
])('%j matches "%s" and not "%s"', (fields, matching, other) => {
  const classify = classifierOf(rule(fields));

  expect(classify(matching).rule).toBe('operator:mine');
  expect(classify(other).rule).not.toBe('operator:mine');
});

test('a phrase that would make a regular expression backtrack for ever is answered', () => {
  const classify = classifierOf(rule({ phrases: [`a ${'[a|a a] ... '.repeat(12)} b`] }));

  expect(classify('a '.repeat(4000)).rule).toBe('unrecognised');
});

const TEXT = '[\n{"name": "zu", "class": 22, "phrases": ["überfüllt"]}\n]\n';

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 and no mark', Buffer.from(TEXT, 'utf16le').swap16()],
])('a file with %s reads the same as a clean one', (_, bytes) => {
  expect(parseRules(bytes)).toEqual(parseRules(Buffer.from(TEXT)));
});

test.each([
  ['[\n{"name": "a"\n"class": 1}]', /not valid JSON.*line 3/],
  ['{}', /expected a list of rules/],
  [Buffer.from(TEXT, 'latin1'), /save it as UTF-8/],
  [' '.repeat(300_000), /larger than 256 KiB/],
  [[rule({})], /rule 1: it would match every reply/],
  [[rule({ class: 11, codes: ['550'] })], /rule 1, "class": expected one of/],
  [[rule({ phrase: 'a', codes: ['550'] })], /rule 1: .*"phrase"/],
  [[rule({ phrases: 'a' })], /"phrases": expected a list/],
  [[rule({ phrases: ['(a|b'] })], /"\(" has no partner/],
  [[rule({ phrases: ['a|b'] })], /"\|" belongs inside/],
  [[rule({ phrases: ['[a]'] })], /at least one word/],
  [[rule({ phrases: ['... a'] })], /cannot start with/],
  [[rule({ phrases: ['user.*unknown'] })], /not a regular expression/],
  [[rule({ phrases: ['550 go away'] })], /belongs in "codes"/],
  [[rule({ phrases: ['listed at rbl.example.com'] })], /write <host>/],
  [[rule({ phrases: ['a '.repeat(200)] })], /200 characters/],
  [[rule({ codes: ['5.1'] })], /expected a code/],
  [[rule({ codes: ['550'] }), rule({ codes: ['551'] })], /rule 2: "mine" is taken/],
])('a faulty file is refused in one line that says why: case %#', (content, reason) => {
  const parse = () =>
    parseRules(Buffer.from(Array.isArray(content) ? JSON.stringify(content) : content));

  expect(parse).toThrow(InputError);
  expect(parse).toThrow(reason);
  expect(parse).not.toThrow(/\n/);
});

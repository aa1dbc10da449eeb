import { cleanPaste } from './clean-paste';

test.each([
  'ann@example.com',
  'Ann B < ann@example.com >;',
  '"B, Ann" <ann@example.com>,',
  'B, Ann <ann@example.com>',
  'ann@example.com <ann@example.com>',
  "'ann@example.com' <mailto:ann@example.com>",
  'ann@example.com (Ann B)',
  '"ann@example.com"',
  '“ann@example.com”.',
  "['ann@example.com']",
  '**ann@example.com**',
  'To: ann@example.com',
  'TO:\t"Ann B" <ann@example.com>\r\n',
  'to=<ann@example.com>,',
  'mailto:ann@example.com',
  '\u202a\u00a0ann@exam\u200bple.com\u202c',
])('%j is the address in it', (paste) => {
  expect(cleanPaste(paste)).toBe('ann@example.com');
});

test.each([
  '"ann b"@example.com',
  "o'brien@example.com",
  'Summer deals',
  '<a@example.com> <b@example.com>',
  '550 5.1.1 <ann@example.com>: no such user',
  '[shop] order [12]',
])('%j has nothing to lose', (paste) => {
  expect(cleanPaste(paste)).toBe(paste);
});

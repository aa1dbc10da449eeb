import { sendRequestSchema } from './send-request';

const VALID = { from: 'a@example.com', to: ['b@example.com'], subject: 'Hi', text: 'Hello.' };
const FILE = { filename: 'a.txt', content: 'SGk=' };
const many = (length, item) => Array.from({ length }, (_, index) => item(index));

test.each([
  ['ann@example.com', { email: 'ann@example.com' }],
  ['<ann+x@example.com>', { email: 'ann+x@example.com' }],
  ['Lee, Ann <ann@example.com>', { email: 'ann@example.com', name: 'Lee, Ann' }],
  ['"Ann \\"<A>\\"" <ann@example.com>', { email: 'ann@example.com', name: 'Ann "<A>"' }],
  [
    { email: 'zoë@bücher.example', name: 'Zoë' },
    { email: 'zoë@bücher.example', name: 'Zoë' },
  ],
])('%j is an address', (from, expected) => {
  expect(sendRequestSchema.parse({ ...VALID, from }).from).toEqual(expected);
});

test.each([
  ['from', { from: 'ann' }],
  ['from', { from: 'a@example.com, b@example.com' }],
  ['from', { from: 'a@example.com, B <b@example.com>' }],
  ['from', { from: 'Ann\r\nBcc: x <a@example.com>' }],
  ['from', { from: { email: 'a@example.com', name: 'A\nB' } }],
  ['from', { from: `${'a'.repeat(65)}@example.com` }],
  ['to.0', { to: ['a@example.com>\r\nRCPT TO:<b@example.com'] }],
  ['to.0', { to: ['a..b@example.com'] }],
  ['to.0', { to: ['a@example..com'] }],
  ['to.0', { to: [7] }],
  ['to', { to: [] }],
  ['bcc', { bcc: many(51, (n) => `a${n}@example.com`) }],
  ['subject', { subject: undefined }],
  ['subject', { subject: 'a\0b' }],
  ['html', { text: '' }],
  ['headers.X-A', { headers: { 'X-A': 'a\r\nBcc: b@example.com' } }],
  ['headers.X-A: b', { headers: { 'X-A: b': 'c' } }],
  ['headers', { headers: Object.fromEntries(many(26, (n) => [`X-${n}`, '\n'])) }],
  ['headers.bCC', { headers: { bCC: 'b@example.com' } }],
  ['headers.Message-ID', { headers: { 'Message-ID': '<a@b>' } }],
  ['headers.List-Unsubscribe', { headers: { 'List-Unsubscribe': '<https://a.example>' } }],
  ['attachments.0.content', { attachments: [{ ...FILE, content: 'not base64!' }] }],
  ['attachments.0.filename', { attachments: [{ ...FILE, filename: 'a\nb' }] }],
  ['attachments.0.content_type', { attachments: [{ ...FILE, content_type: 'a/b;\r\nX: y' }] }],
  ['tags', { tags: many(21, (n) => ({ name: `n${n}`, value: 'v' })) }],
  ['tags.0.name', { tags: [{ name: 'a:b', value: 'v' }] }],
  ['metadata', { metadata: { note: 'é'.repeat(1024) } }],
  ['metadata', { metadata: { note: ['\0'] } }],
  ['scheduled_at', { scheduled_at: '2020-01-01T00:00:00Z' }],
  ['scheduled_at', { scheduled_at: '2999-01-01T00:00:00Z' }],
])('%s is named for a fault in it (%#)', (field, fault) => {
  const { error } = sendRequestSchema.safeParse({ ...VALID, ...fault });

  expect(new Set(error.issues.map(({ path }) => path.join('.')))).toEqual(new Set([field]));
});

test('transactional mail may bring its own List-Unsubscribe', () => {
  const headers = { 'List-Unsubscribe': '<https://a.example>' };

  expect(sendRequestSchema.parse({ ...VALID, headers, category: 'transactional' })).toMatchObject({
    headers,
  });
});

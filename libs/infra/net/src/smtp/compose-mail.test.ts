import { createHash, generateKeyPairSync, verify } from 'node:crypto';
import { composeMail } from './compose-mail';

const DRAFT = {
  messageId: 'one@shop.example',
  date: new Date(),
  from: { email: 'news@shop.example' },
  to: [{ email: 'ann@example.com' }],
  subject: 'Grüße',
  text: 'One\nTwo\r\n.\nThree',
  html: '<p>One</p>',
  unsubscribeUrl: `https://t.example/t/unsubscribe?m=${'x'.repeat(200)}`,
};

/** RFC 6376's relaxed form of a header. */
const relaxed = (header) =>
  header
    .replace(/\s+/g, ' ')
    .replace(/^(.+?) ?: ?/, (_, name) => `${name.toLowerCase()}:`)
    .trimEnd();

test('the DKIM signature holds, and covers both unsubscribe headers', async () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });

  const mail = String(
    await composeMail(DRAFT, { domain: 'shop.example', selector: 's', privateKey }),
  );

  const split = mail.indexOf('\r\n\r\n');
  const [signature, ...headers] = mail
    .slice(0, split)
    .split(/\r\n(?!\s)/)
    .map(relaxed);
  const tag = (name) => new RegExp(`[:;]${name}=([^;]*)`).exec(signature.replaceAll(' ', ''))[1];
  const names = tag('h').split(':');
  const signed = [
    ...names.flatMap((name) => headers.filter((header) => header.startsWith(`${name}:`))),
    signature.replace(/\bb=[^;]*$/, 'b='),
  ];
  const body = mail
    .slice(split + 4)
    .replace(/[ \t]+/g, ' ')
    .replaceAll(' \r\n', '\r\n');

  expect(names).toEqual(
    expect.arrayContaining(['from', 'list-unsubscribe', 'list-unsubscribe-post']),
  );
  expect(tag('bh')).toBe(createHash('sha256').update(body).digest('base64'));
  const proof = Buffer.from(tag('b'), 'base64');
  expect(verify('sha256', Buffer.from(signed.join('\r\n')), publicKey, proof)).toBe(true);
});

test('every line ends in CRLF and fits SMTP, whatever the text', async () => {
  const long = 'x'.repeat(997);
  const draft = {
    ...DRAFT,
    subject: long,
    text: `a\rb\n${long}${long}`,
    headers: { 'X-A': long },
    attachments: [{ filename: 'a.eml', content: btoa('To: a@b\n\na\rb') }],
  };

  const lines = String(await composeMail(draft)).split('\r\n');

  expect(lines.filter((line) => line.length > 998 || /[\r\n]/.test(line))).toEqual([]);
});

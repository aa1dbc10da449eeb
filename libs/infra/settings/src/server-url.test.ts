import { loadSettings } from './settings';

const read = (url) => loadSettings({ MAILTRAIL_SMTP_URL: url }).smtpUrl;

test.each([
  ['smtp://[::1]:2525', { host: '::1', port: 2525, tls: 'off' }],
  ['smtp://relay.example', { port: 25, tls: 'optional' }],
  ['smtp://a%40b:p%2Fw@relay.example', { port: 587, tls: 'required', login: { pass: 'p/w' } }],
  ['smtps://localhost', { port: 465, isImplicitTls: true, tls: 'required' }],
  ['smtp://a:b@relay.example?tls=unverified', { tls: 'unverified' }],
])('%s is read with a safe default for TLS', (url, expected) => {
  expect(read(url)).toMatchObject(expected);
});

test.each([
  'http://a:hunter2@relay.example',
  'smtp://a:12/hunter2@relay.example',
  'smtp://a:hunter2%@relay.example',
  'smtp://a:hunter2@relay.example?secure=true',
])('%s is refused without showing the password', (url) => {
  expect(() => read(url)).toThrow(/^MAILTRAIL_SMTP_URL: (?!.*hunter2)/);
});

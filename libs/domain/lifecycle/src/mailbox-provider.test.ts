import { mailboxProvider } from './mailbox-provider';

const providerOf = (address, ...details) =>
  mailboxProvider(
    address,
    details.map((detail) => ({ detail })),
  ).mailbox_provider;

test.each([
  ['ann@firm.example', 'firm-example.mail.protection.OUTLOOK.com.', 'Microsoft'],
  ['ann@verizon.net', 'aspmx.l.google.com', 'Gmail'],
  ['ann@Hotmail.co.uk', 'relay.firm.example', 'Microsoft'],
  ['ann@yahoo.co.jp', undefined, 'Yahoo Japan'],
  ['ann@yahoo.firm.example', 'mx.notgoogle.com', 'Other'],
  ['root', undefined, 'Other'],
])('%s by way of %s is at %s', (address, remote_host, name) => {
  expect(providerOf(address, { remote_host }, {})).toBe(name);
});

test("the source's own word outranks the server's name", () => {
  expect(
    providerOf('ann@gmail.com', { mailbox_provider: 'Gsuite' }, { remote_host: 'mx.google.com' }),
  ).toBe('Gsuite');
});

test('a relay that refused the account does not decide it', () => {
  const refusal = { remote_host: 'smtp-mail.outlook.com', bounce_rule: 'account-quota' };

  expect(providerOf('ann@gmail.com', refusal)).toBe('Gmail');
});

import { titledPath } from './carriers';

test.each([
  ['exim', 'mx1', 'Exim on mx1'],
  ['sendgrid', null, 'SendGrid'],
  ['json', 'billing', 'billing'],
  ['constructor', null, 'constructor'],
  [null, 'mx1', 'mx1'],
  [null, null, 'An unknown server'],
])('the carrier %s on %s is called %s', (carrier, host, title) => {
  expect(titledPath([{ carrier, host }]).path[0].carrier_title).toBe(title);
});

test.each([
  ['delivered', 'Amazon SES'],
  ['deferred', null],
])("mail that is %s at a provider's SMTP host has reached %s", (outcome, provider) => {
  expect(titledPath([{ outcome, next_carrier: 'ses' }])).toMatchObject({
    path: [{ next_carrier_title: 'Amazon SES' }],
    reached_provider: provider,
  });
});

import { provesAddress } from './proves-address';

test.each([
  'email-smtp.eu-west-1.amazonaws.com',
  'SMTP.SendGrid.net.',
  'smtp-relay.brevo.com',
  'in-v3.mailjet.com',
  'smtp-relay.gmail.com',
  'smtp.office365.com',
])('that %s took a mail does not show that its address works', (remote_host) => {
  expect(provesAddress({ remote_host })).toBe(false);
});

test.each(['gmail-smtp-in.l.google.com', 'inbound-smtp.eu-west-1.amazonaws.com', undefined])(
  'that %s took a mail shows that its address works',
  (remote_host) => {
    expect(provesAddress({ remote_host })).toBe(true);
  },
);

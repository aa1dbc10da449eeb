import { emailIdIn, readingsOf } from './readings';

test.each([
  [' Ann+news@Example.com ', 'recipient', 'Ann+news@Example.com'],
  ['Ann Lee <ann@example.com>', 'recipient', 'ann@example.com'],
  ['to=<ann@example.com>,', 'recipient', 'ann@example.com'],
  ['mailto:ann@example.com', 'recipient', 'ann@example.com'],
  ['"ann lee"@example.com', 'recipient', '"ann lee"@example.com'],
  ['example.co.uk', 'domain', 'example.co.uk'],
  ['@example.com', 'domain', 'example.com'],
  ['bücher.example', 'domain', 'bücher.example'],
  ['<20260610.4F1A@mail.example.com>', 'message_id', '20260610.4F1A@mail.example.com'],
  ['Message-ID: <a@b>', 'message_id', 'a@b'],
  ['message-id=<a@b>', 'message_id', 'a@b'],
  ['4F1A2C0B7E', 'queue_id', '4F1A2C0B7E'],
  ['4F1A2C0B7E:', 'queue_id', '4F1A2C0B7E'],
  ['ABCDEFABCD', 'queue_id', 'ABCDEFABCD'],
  ['4dVqLr0KZbzXwB', 'queue_id', '4dVqLr0KZbzXwB'],
  ['1tXk3P-000000012Ab-0xYz', 'queue_id', '1tXk3P-000000012Ab-0xYz'],
  ['250 2.0.0 Ok: queued as 4F1A2C0B7E', 'queue_id', '4F1A2C0B7E'],
  ['192.0.2.1', 'ip', '192.0.2.1'],
  ['2001:db8::25', 'ip', '2001:db8::25'],
  ['5.1.1', 'code', '5.1.1'],
  ['Invoice', 'subject', 'Invoice'],
  ['Reminder:', 'subject', 'Reminder:'],
  ['10:30', 'subject', '10:30'],
  ['Lunch @ noon, or later?', 'subject', 'Lunch @ noon, or later?'],
  ['<b>Sale</b> today', 'subject', '<b>Sale</b> today'],
])('%j is first read as a %s', (typed, field, value) => {
  const readings = readingsOf(typed);

  expect([readings.fields[0], readings.value]).toEqual([field, value]);
});

test.each([
  ['20260610.4F1A@mail.example.com', 'message_id'],
  ['<ann@example.com>', 'recipient'],
  ['INV-20391', 'subject'],
  ['root', 'recipient'],
  ['user unknown', 'reply'],
])('%j is also tried as a %s', (typed, field) => {
  expect(readingsOf(typed).fields).toContain(field);
});

test('only a whole email id goes straight to its message', () => {
  expect(emailIdIn(' em_01mac5z1prfz4sjafy1ntysg6x\n')).toBe('em_01mac5z1prfz4sjafy1ntysg6x');
  expect(emailIdIn('em_01mac5z1')).toBeUndefined();
});

import { emailIdIn, readingsOf } from './readings';

const SES_ID = '010201a2a98643ce-d1952fe6-b51c-4db0-8f99-bd920b120115-000000';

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
  ['status=sent (250 Ok: queued as -A6XDoTv_HecyvdrD7AN-g)', 'queue_id', '-A6XDoTv_HecyvdrD7AN-g'],
  ['C="250 OK id=1tXk3P-000000012Ab-0xYz"', 'queue_id', '1tXk3P-000000012Ab-0xYz'],
  [`250 Ok ${SES_ID}`, 'queue_id', SES_ID],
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

test.each([
  SES_ID,
  '-AbXDoTvRHecyvdrD_ANPg',
  'H9wKLzZyQa-dZn8DqMj7eA.recvd-5f54b5d587-pczjm-1-67BADEEA-6.0',
  'H9wKLzZyQa-dZn8DqMj7eA.filterdrecv-756b745b58-kmzbl-18-5F5FC76C-9',
  '4jwJmc37qfz1VFxQ',
  '883953f4-6105-42a2-a16a-77a8eac79483',
])("%s is looked for among queue ids and providers' ids", (id) => {
  const { value, fields } = readingsOf(id);

  expect([value, ...fields.slice(0, 2).sort()]).toEqual([id, 'message_id', 'queue_id']);
});

test('only a whole email id goes straight to its message', () => {
  expect(emailIdIn(' em_01mac5z1prfz4sjafy1ntysg6x\n')).toBe('em_01mac5z1prfz4sjafy1ntysg6x');
  expect(emailIdIn('em_01mac5z1')).toBeUndefined();
});

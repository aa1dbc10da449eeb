import { newId } from '@mailtrail/events';
import { decodeEnvelope } from './event-envelope';

const head = { id: newId('ev'), type: 'email.delivered', workspace_id: newId('ws') };
const rest = {
  occurred_at: '2026-03-02T08:00:00.000Z',
  recorded_at: '2026-03-02T08:00:01.000Z',
  email_id: newId('em'),
  recipient_id: newId('er'),
  recipient: 'ann@example.org',
  recipient_role: 'to',
  tags: [],
  metadata: { type: 'email.bounced' },
  detail: {},
};
const recordOf = (value) => ({ value: Buffer.from(JSON.stringify(value)) });

test.each([
  ["the projector's order", { ...head, ...rest }],
  ['any other order', { ...rest, ...head }],
])('an event with its fields in %s shows its type and workspace, and opens whole', (_, event) => {
  const envelope = decodeEnvelope(recordOf(event));

  expect([envelope.type, envelope.workspace_id]).toEqual([head.type, head.workspace_id]);
  expect(envelope.open()).toEqual(event);
});

test('a fault behind the head shows only when the event is opened', () => {
  const envelope = decodeEnvelope(recordOf({ ...head, ...rest, recipient_id: 7 }));

  expect(() => envelope.open()).toThrow('recipient_id');
});

test.each([
  ['type', { type: 'email.teleported' }],
  ['recipient', { recipient: 7 }],
  ['workspace_id', { workspace_id: 'ws_1' }],
])('a record with a wrong %s is refused at once, and not passed over', (field, fault) => {
  expect(() => decodeEnvelope(recordOf({ ...head, ...rest, ...fault }))).toThrow(field);
});

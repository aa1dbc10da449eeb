import { EMAIL_EVENT_TYPES, newId } from '@mailtrail/events';
import { sampleMessage } from '../samples/sample-message';
import { STREAM_TYPES } from './event-types';
import { emailMessage } from './payload';

// Spelt out, and not taken from the code, because this is the contract with receivers.
const IDENTITY = 'email_id recipient_id workspace_id recipient recipient_role tags metadata';
const BOUNCE = 'bounce_type bounce_class bounce_code bounce_description sending_ip';
const CONTRACT = {
  'email.accepted': IDENTITY,
  'email.processed': IDENTITY,
  'email.delivered': IDENTITY,
  'email.deferred': `${IDENTITY} bounce_type bounce_class defer_reason sending_ip`,
  'email.bounced': `${IDENTITY} ${BOUNCE}`,
  'email.out_of_band_bounce': `${IDENTITY} ${BOUNCE}`,
  'email.rejected': `${IDENTITY} rejection_reason`,
  'email.complained': `${IDENTITY} feedback_type`,
  'email.opened': `${IDENTITY} ip_address user_agent`,
  'email.clicked': `${IDENTITY} url ip_address user_agent`,
  'email.unsubscribed': IDENTITY,
  'email.list_unsubscribed': IDENTITY,
  'email_suppression.created': 'suppression_id email reason workspace_id',
  'email_suppression.deleted': 'suppression_id email reason workspace_id',
  'webhook_endpoint.status_changed': 'webhook_id workspace_id status previous_status reason',
};

const event = {
  id: newId('ev'),
  occurred_at: '2026-06-10T14:30:00.000Z',
  recorded_at: '2026-06-11T08:00:00.000Z',
  workspace_id: newId('ws'),
  email_id: newId('em'),
  recipient_id: newId('er'),
  recipient: 'Ann@example.com',
  recipient_role: 'cc',
  tags: [],
  detail: {},
};
const bodyOf = (fields) => JSON.parse(emailMessage({ ...event, ...fields }).body);

test.each(STREAM_TYPES.email)('%s has exactly its fields when all is known', (type) => {
  const body = JSON.parse(sampleMessage(type, event.workspace_id).body);

  expect(Object.keys(body)).toEqual(['type', 'timestamp', 'data']);
  expect(Object.keys(body.data)).toEqual(CONTRACT[type].split(' '));
});

test.each(EMAIL_EVENT_TYPES)('%s has the same fields, as null, when nothing is', (type) => {
  const { data } = bodyOf({ type, detail: { country: 'NL', is_prefetched: true, response: 'ok' } });

  expect(data).toEqual({
    ...Object.fromEntries(CONTRACT[type].split(' ').map((field) => [field, null])),
    email_id: event.email_id,
    recipient_id: event.recipient_id,
    workspace_id: event.workspace_id,
    recipient: 'Ann@example.com',
    recipient_role: 'cc',
  });
});

test('a deferral is dated when it occurred, gives its reason, and echoes tags and metadata', () => {
  const echoed = { tags: [{ name: 'plan', value: 'pro' }], metadata: { order: 7 } };
  const detail = { bounce_type: 'soft', bounce_class: 70, bounce_description: '451 greylisted' };

  expect(bodyOf({ type: 'email.deferred', ...echoed, detail })).toMatchObject({
    type: 'email.deferred',
    timestamp: '2026-06-10T14:30:00.000Z',
    data: { ...echoed, bounce_type: 'soft', bounce_class: 70, defer_reason: '451 greylisted' },
  });
});

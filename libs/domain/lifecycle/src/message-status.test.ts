import { messageStatus, noRecipients } from './message-status';

test.each([
  [{ complained: 1, bounced: 5 }, 'complained'],
  [{ rejected: 2 }, 'rejected'],
  [{ rejected: 1, bounced: 1 }, 'bounced'],
  [{ bounced: 1, delivered: 1 }, 'partial_failure'],
  [{ rejected: 1, deferred: 1 }, 'partial_failure'],
  [{ delivered: 2 }, 'delivered'],
  [{ delivered: 1, deferred: 1 }, 'deferred'],
  [{ delivered: 1, accepted: 1 }, 'processed'],
  [{ accepted: 2 }, 'accepted'],
])('a message with %j is %s', (counts, status) => {
  expect(messageStatus({ ...noRecipients(), ...counts })).toBe(status);
});

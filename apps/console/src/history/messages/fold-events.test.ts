import { foldEvents } from './fold-events';

test('only deferrals with one cause, and opens of one kind, become one step', () => {
  const deferred = (bounce_rule) => ({ type: 'email.deferred', bounce_rule });
  const opened = (is_prefetched) => ({ type: 'email.opened', is_prefetched });
  const clicked = { type: 'email.clicked' };
  const events = [
    ...[deferred('greylisted'), deferred('mailbox-full'), deferred('mailbox-full')],
    ...[opened(true), opened(false), opened(false), clicked, clicked],
  ];

  const steps = foldEvents(events);

  expect(steps.map((step) => step.events.length)).toEqual([1, 2, 1, 2, 1, 1]);
  expect(steps[1].event).toBe(events[2]);
});

import { RECIPIENT_STATUSES } from './message-counts';
import { messageLooks, recipientLooks } from './status-look';

const judged = (label, tone, status = 'delivered', late_bounce = null) => ({
  status,
  verdict: { label, tone },
  late_bounce,
});
const delivered = judged('Delivered', 'good');
const atSes = judged('Reached Amazon SES', 'info');
const message = (status, late, counts = { delivered: 2 }) => ({
  ...Object.fromEntries(RECIPIENT_STATUSES.map((each) => [`${each}_count`, counts[each] ?? 0])),
  status,
  bounced_later_count: late,
});

test("a message is green only if every recipient's own server took it", () => {
  const looks = [[delivered], [atSes], [delivered, atSes]].flatMap((all) =>
    messageLooks(message('delivered', 0), { rows: all, isWhole: true }),
  );

  expect(looks).toEqual([
    ['Delivered', 'good'],
    ['Reached Amazon SES', 'info'],
    ['Delivered or handed on', 'info'],
  ]);
});

test.each([
  ['delivered', 2, ['Bounced later']],
  ['delivered', 1, ['Some bounced later']],
  ['deferred', 1, ['Deferred', 'Some bounced later']],
])('a message that is %s, with %i of 2 bounced later, is called %j', (status, late, labels) => {
  expect(messageLooks(message(status, late)).map(([label]) => label)).toEqual(labels);
});

test('a message is not green while some of its recipients have not been read', () => {
  for (const rows of [[], [delivered]]) {
    expect(messageLooks(message('delivered', 0), { rows, isWhole: false })).toEqual([
      ['Delivered or handed on', 'info'],
    ]);
  }
});

test('mail that bounced later is not pending, although no delivery was reported', () => {
  const rows = [delivered, judged('Bounced later', 'bad', 'processed', {})];

  expect(messageLooks(message('processed', 1, { processed: 1 }))).toEqual([
    ['Bounced later', 'bad'],
  ]);
  expect(
    messageLooks(message('processed', 1, { processed: 1, delivered: 1 }), { rows, isWhole: true }),
  ).toEqual([['Some bounced later', 'bad']]);
});

test('a late bounce is named once, also where a complaint decides the verdict', () => {
  const labelsOf = (label, status) =>
    recipientLooks(judged(label, 'bad', status, {})).map(([text]) => text);

  expect(labelsOf('Bounced later', 'delivered')).toEqual(['Bounced later']);
  expect(labelsOf('Complained', 'complained')).toEqual(['Complained', 'Bounced later']);
});

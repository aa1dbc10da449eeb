import { messageLooks, recipientLooks } from './status-look';

const judged = (label, tone, status = 'delivered', late_bounce = null) => ({
  status,
  verdict: { label, tone },
  late_bounce,
});
const delivered = judged('Delivered', 'good');
const atSes = judged('Reached Amazon SES', 'info');
const message = (status, late) => ({ status, delivered_count: 2, bounced_later_count: late });

test("a message is green only if every recipient's own server took it", () => {
  const looks = [[delivered], [atSes], [delivered, atSes]].flatMap((all) =>
    messageLooks(message('delivered', 0), all),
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

test('a late bounce is named once, also where a complaint decides the verdict', () => {
  const labelsOf = (label, status) =>
    recipientLooks(judged(label, 'bad', status, {})).map(([text]) => text);

  expect(labelsOf('Bounced later', 'delivered')).toEqual(['Bounced later']);
  expect(labelsOf('Complained', 'complained')).toEqual(['Complained', 'Bounced later']);
});

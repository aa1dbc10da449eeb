import { newText } from './new-text';
import { sentimentOf } from './sentiment';

test.each([
  ['STOP', 'hard_no'],
  ['Not interested. Please take me off your mailing list.', 'hard_no'],
  ['Don’t contact me\nagain', 'hard_no'],
  ["Please don't remove me from your list, I'm interested", 'positive'],
  ["Don't call me before ten, but yes", 'positive'],
  ['Stop by any time', undefined],
  ['Can you remove me from the invite?', undefined],
  ["We aren't really interested", 'soft_no'],
  ['I am out of the office until Monday', 'system'],
  ["Sounds great, let's talk", 'positive'],
  ['Bitte keine weiteren Mails', undefined],
])('"%s" is %s', (text, label) => {
  expect(sentimentOf(text)).toBe(label);
});

test.each([
  '> Please unsubscribe',
  'On Mon, 8 Jun 2026 at 10:00, Sales <\nsales@example.com> wrote:\nPlease unsubscribe',
  '-----Original Message-----\nPlease unsubscribe',
  'From: Sales\nSent: Monday\n\nPlease unsubscribe',
  '-- \nPlease unsubscribe',
])('what follows a reply is not read: %j', (rest) => {
  expect(newText(`Thanks.\r\n\r\n${rest}`)).toBe('Thanks.');
});

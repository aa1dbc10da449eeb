import { newId } from '@mailtrail/events';
import { markInMessageId, markInReturnPath, Marks } from './marks';

const marks = new Marks(Buffer.from('a key'));
const send = {
  workspace_id: newId('ws'),
  id: newId('em'),
  outcome_source: 'log',
  from: { email: 'news@Bücher.example' },
};

test('a Message-ID and a return path give back their send, and how its outcome is told', () => {
  const inId = markInMessageId(marks.messageId(send));
  const inPath = markInReturnPath(marks.returnPath(send, 149, 'a+b@example.com'));

  expect([inId, inPath]).toMatchObject([{ emailId: send.id }, { emailId: send.id, position: 149 }]);
  for (const mark of [inId, inPath]) expect(marks.verify(mark, send.workspace_id)).toBe('log');
});

test('a mark holds for no other key, workspace, message or recipient', () => {
  const mark = markInReturnPath(marks.returnPath(send, 0, 'a@example.com'));

  expect([
    new Marks(Buffer.from('another key')).verify(mark, send.workspace_id),
    marks.verify(mark, newId('ws')),
    marks.verify({ ...mark, emailId: newId('em') }, send.workspace_id),
    marks.verify({ ...mark, position: 1 }, send.workspace_id),
    marks.verify({ ...markInMessageId(marks.messageId(send)), position: 0 }, send.workspace_id),
  ]).toEqual(Array(5).fill(undefined));
});

test('a return path never outgrows the 64 bytes that SMTP allows before the @', () => {
  const [fits, tooLong] = [22, 23].map((length) => `${'a'.repeat(length)}@example.com`);

  expect(marks.returnPath(send, 0, fits).indexOf('@')).toBe(64);
  expect(marks.returnPath(send, 0, tooLong)).toBe(tooLong);
});

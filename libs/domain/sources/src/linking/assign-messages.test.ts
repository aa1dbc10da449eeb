import { newId } from '@mailtrail/events';
import { observer } from '@mailtrail/testing';
import { WorkingState } from '../working-state';
import { assignMessages } from './assign-messages';
import { Directory } from './directory';

const HEADER = 'one@shop.example';

function frozen(value) {
  for (const part of Object.values(value)) if (part instanceof Object) frozen(part);
  return Object.freeze(value);
}

const logged = (message_id_header = HEADER) =>
  frozen(observer(newId('ws'), { message_id_header, queue_ids: ['A1'] })('email.delivered'));

async function directoryWith(...messages) {
  const directory = new Directory(new WorkingState(async () => new Map()));
  const key = Directory.keyOf(HEADER);
  await directory.load([key]);
  directory.save(key, { messages });
  return directory;
}

test('two logged messages with one Message-ID stay two', async () => {
  const seen = [logged(), logged()];

  expect(await assignMessages(seen, undefined, await directoryWith())).toEqual(seen);
});

test('a message that a report told of first keeps its id, also for the lines that follow', async () => {
  const reported = { emailId: newId('em'), acceptedAt: 0, loggedAs: [], recipients: [] };
  const [seen, resent] = [logged(), logged()];

  const assigned = await assignMessages(
    [seen, resent, seen],
    undefined,
    await directoryWith(reported),
  );

  expect(assigned.map(({ email_id }) => email_id)).toEqual([
    reported.emailId,
    resent.email_id,
    reported.emailId,
  ]);
  expect(assigned[0]).toEqual({ ...seen, email_id: reported.emailId });
});

test.each([true, false])(
  "mail with a send's mark belongs to the send (with a directory: %s)",
  async (hasDirectory) => {
    const own = { emailId: newId('em'), isOutcomeKnown: false };
    const ownSends = {
      recognise: (messageId) => (messageId === 'marked@shop.example' ? own : undefined),
    };
    const seen = [logged('marked@shop.example'), logged()];

    const assigned = await assignMessages(
      seen,
      ownSends,
      hasDirectory ? await directoryWith() : undefined,
    );

    expect(assigned.map(({ email_id }) => email_id)).toEqual([own.emailId, seen[1].email_id]);
  },
);

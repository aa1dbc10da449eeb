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

  expect(await assignMessages(seen, undefined, await directoryWith())).toEqual({
    observations: seen,
    referrals: [],
  });
});

test('a message that a report told of first keeps its id, also for the lines that follow', async () => {
  const reported = { emailId: newId('em'), acceptedAt: 0, loggedAs: [], recipients: [] };
  const [seen, resent] = [logged(), logged()];

  const { observations: assigned } = await assignMessages(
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

test('a recipient that a report had put down to another log is referred to the log that names it', async () => {
  const emailId = newId('em');
  const other = {
    emailId,
    acceptedAt: 0,
    loggedAs: [emailId],
    recipients: [],
    reported: ['Ann@example.com'],
  };
  const seen = logged();

  const { observations, referrals } = await assignMessages(
    [seen, seen],
    undefined,
    await directoryWith(other),
  );

  expect(observations).toEqual([seen, seen]);
  expect(referrals).toMatchObject([{ email_id: emailId, event: { reports_on: seen.email_id } }]);
});

test.each([true, false])(
  "mail with a send's mark names the send (with a directory: %s)",
  async (hasDirectory) => {
    const own = newId('em');
    const ownSends = {
      recognise: (messageId) => (messageId === 'marked@shop.example' ? own : undefined),
    };
    const seen = [logged('marked@shop.example'), logged()];

    const { observations: assigned } = await assignMessages(
      seen,
      ownSends,
      hasDirectory ? await directoryWith() : undefined,
    );

    expect(assigned).toEqual([
      { ...seen[0], message: { ...seen[0].message, send_id: own } },
      seen[1],
    ]);
  },
);

import { deriveId, isoTime, type Observation } from '@mailtrail/events';
import { Directory, listedMessageOf, type ListedMessage } from './directory';
import type { OwnSends } from './own-sends';

export interface Assigned {
  /** Those that were given, in their order. */
  observations: Observation[];
  /** For the recipients that a report had put down to another message. They go after the others. */
  referrals: Observation[];
}

/**
 * The one step that decides which message an observation belongs to. A reader knows only the id that
 * its own source implies. That id stands, unless a report told of the message first, and it got its id
 * then. If the mail bears the mark of one of Mailtrail's sends, the observation names that send.
 *
 * Gives the observations as they are to be published, and enters them in the directory. There is none
 * where no report can come.
 */
export async function assignMessages(
  given: readonly Observation[],
  ownSends: OwnSends | undefined,
  directory: Directory | undefined,
): Promise<Assigned> {
  const told = given.map((seen) => {
    const send_id = ownSends?.recognise(seen.message.message_id_header, seen.message.from);
    return send_id ? { ...seen, message: { ...seen.message, send_id } } : seen;
  });
  const referrals: Observation[] = [];
  if (!directory) return { observations: told, referrals };

  const keys = told.map(({ message }) =>
    Directory.keyOf(message.message_id_header, message.queue_ids.at(-1)),
  );
  await directory.load(keys.filter((key) => key !== undefined));
  const observations = told.map((seen, index) => {
    const key = keys[index];
    if (!key) return seen;
    const listed = listedMessageOf(directory.get(key), seen);
    const assigned =
      listed && listed.emailId !== seen.email_id ? { ...seen, email_id: listed.emailId } : seen;
    for (const other of directory.enter(key, seen, listed)) referrals.push(refer(other, assigned));
    return assigned;
  });
  return { observations, referrals };
}

/** Says that what was reported of a log's recipient under another message belongs with that log. */
function refer(
  reported: ListedMessage,
  { workspace_id, email_id, event }: Observation,
): Observation {
  const { emailId, acceptedAt } = reported;
  const [recipient, accepted_at] = [event?.recipient ?? '', isoTime(acceptedAt)];
  return {
    workspace_id,
    email_id: emailId,
    message: { accepted_at, queue_ids: [], tags: [] },
    event: {
      id: deriveId('ev', acceptedAt, emailId, recipient),
      type: 'email.accepted',
      occurred_at: accepted_at,
      recipient,
      reports_on: email_id,
      detail: {},
    },
  };
}

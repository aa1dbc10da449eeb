import type { Observation } from '@mailtrail/events';
import { asPartOfSend } from './as-part-of-send';
import { Directory, listedMessageOf } from './directory';
import type { OwnSends } from './own-sends';

/**
 * The one step that decides which message an observation belongs to. A reader knows only the id that
 * its own source implies. That id stands, unless the mail bears the mark of one of Mailtrail's sends,
 * or a report told of the message first, and it got its id then.
 *
 * Gives the observations as they are to be published, in their order, and enters them in the
 * directory. There is none where no report can come.
 */
export async function assignMessages(
  observations: readonly Observation[],
  ownSends: OwnSends | undefined,
  directory: Directory | undefined,
): Promise<Observation[]> {
  const told = observations.map((seen) => {
    const own = ownSends?.recognise(seen.message.message_id_header, seen.message.from);
    return own ? asPartOfSend(seen, own) : seen;
  });
  if (!directory) return told;

  const keys = told.map(({ message }) =>
    Directory.keyOf(message.message_id_header, message.queue_ids.at(-1)),
  );
  await directory.load(keys.filter((key) => key !== undefined));
  return told.map((seen, index) => {
    const key = keys[index];
    if (!key) return seen;
    const listed = listedMessageOf(directory.get(key), seen);
    directory.enter(key, seen, listed);
    return listed && listed.emailId !== seen.email_id
      ? { ...seen, email_id: listed.emailId }
      : seen;
  });
}

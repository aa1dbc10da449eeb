import { markRestored, type Database } from '@mailtrail/database';
import { InputError } from '@mailtrail/events';
import { cancelDuePending, countDuePending } from '@mailtrail/outreach';
import { countDueCopies, withdrawDueCopies } from '@mailtrail/sending';
import type { Settings } from '@mailtrail/settings';

export type QueuedMailChoice = 'send' | 'cancel';

/** Gives the lines that say what it did. */
export async function finishRestore(
  database: Database,
  settings: Settings,
  choice?: QueuedMailChoice,
): Promise<string[]> {
  const settled = await settleQueuedMail(database, settings, choice);
  await markRestored(database);
  return settled;
}

/**
 * Mail that waited in a backup, and has come due since, may have been sent. Only Kafka could tell, so
 * without it the user must choose. Gives a line on what was done, if there was anything to do.
 */
async function settleQueuedMail(
  database: Database,
  { kafkaBrokers, sendLifetime }: Settings,
  choice?: QueuedMailChoice,
): Promise<string[]> {
  const count = (await countDueCopies(database)) + (await countDuePending(database));
  if (count === 0 || (!choice && kafkaBrokers)) return [];
  const mail = count === 1 ? '1 queued mail' : `${count.toLocaleString('en-US')} queued mails`;
  if (!choice) {
    throw new InputError(
      `the backup has ${mail} that may have been sent since; run this again with --queued-mail send or --queued-mail cancel`,
    );
  }
  if (choice === 'send') return [`${mail} will be sent when the server starts`];

  const reason = 'withdrawn in a restore; it may have been sent before that';
  await withdrawDueCopies(database, sendLifetime, reason);
  await cancelDuePending(database, 'restored');
  return [`Cancelled ${mail}`];
}

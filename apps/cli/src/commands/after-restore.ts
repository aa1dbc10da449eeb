import { LOCKS, SessionLock } from '@mailtrail/database';
import { InputError } from '@mailtrail/events';
import { finishRestore, type QueuedMailChoice } from '../backup/finish-restore';
import { print } from '../output';
import type { SettingFlags } from '../read-settings';
import { withDatabase } from '../server/with-database';

export interface AfterRestoreFlags extends SettingFlags {
  queuedMail?: QueuedMailChoice;
}

/** For a database that was restored by other means than `restore`. */
export function afterRestore(flags: AfterRestoreFlags): Promise<void> {
  return withDatabase(flags, async (database, { settings }) => {
    const lock = await SessionLock.acquire(database, LOCKS.embeddedStream);
    if (!lock) throw new InputError('a mailtrail is running on this database; stop it first');
    try {
      const settled = await finishRestore(database, settings, flags.queuedMail);
      await print([...settled, 'The restore is noted. Start the services.']);
    } finally {
      await lock.release();
    }
  });
}

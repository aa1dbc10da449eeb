import { InputError } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';

/** The data folder, unless the database is the user's own. */
export function embeddedFolder({ databaseUrl, dataDir }: Settings): string {
  if (!databaseUrl) return dataDir;
  throw new InputError(
    'MAILTRAIL_DATABASE_URL is set, and this command is for the embedded database; use pg_dump and pg_restore for your own',
  );
}

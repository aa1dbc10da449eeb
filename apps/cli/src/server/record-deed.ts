import { AuditTrail, commandLine, type Deed } from '@mailtrail/audit';
import type { Database } from '@mailtrail/database';
import { chosenWorkspace } from './chosen-workspace';

/** What concerns the whole server goes into the audit trail of the first workspace. */
export async function recordDeed(database: Database, deed: Deed): Promise<void> {
  const actor = commandLine((await chosenWorkspace(database)).id);
  await new AuditTrail(database).record(actor, deed);
}

import { actionsNamed, actionNameSchema, AuditTrail } from '@mailtrail/audit';
import { print, table, warn } from '../output';
import { readValue } from '../read-value';
import { chosenWorkspace, type WorkspaceFlags } from '../server/chosen-workspace';
import { withDatabase } from '../server/with-database';

export interface AuditFlags extends WorkspaceFlags {
  action?: string;
  actor?: string;
  subject?: string;
  limit: number;
  json?: boolean;
}

export function list(flags: AuditFlags): Promise<void> {
  const { actor, subject, limit, json } = flags;
  const action = readValue('--action', actionNameSchema.optional(), flags.action);
  const filter = {
    actions: actionsNamed(action),
    actor,
    subjects: subject ? [subject] : undefined,
  };
  return withDatabase(flags, async (database) => {
    const { id: workspaceId } = await chosenWorkspace(database, flags);
    const { data, next_cursor } = await new AuditTrail(database).page({ workspaceId }, filter, {
      limit,
    });
    const rows = data.map((each) => [
      each.at,
      each.actor,
      each.action,
      each.subject,
      each.note ?? '',
    ]);
    await print(
      json
        ? data.map((entry) => JSON.stringify(entry))
        : table([['AT', 'ACTOR', 'ACTION', 'SUBJECT', 'NOTE'], ...rows]),
    );
    if (next_cursor) warn(`these are the newest ${limit}; --limit shows more`);
  });
}

import type { Database } from '@mailtrail/database';
import type { EmailEvent, EmailEventType } from '@mailtrail/events';
import { maySuppress, reasonFor } from './rules/reason-for';
import { bearsOnRun, mayBearOnRun } from './rules/soft-bounce-run';
import { followRuns } from './soft-bounces/follow-runs';
import { suppress, type Cause } from './suppress.sql';
import { isDomain } from './target';

/** Whether events of a type are worth reading at all. */
export function mayChangeList(type: EmailEventType, softBounceLimit?: number): boolean {
  return maySuppress(type) || (Boolean(softBounceLimit) && mayBearOnRun(type));
}

/** Brings the list up to date with some events, and says how many of them called for any work. */
export async function suppressForEvents(
  database: Database,
  given: EmailEvent[],
  softBounceLimit?: number,
): Promise<number> {
  // Mail to "@example.com" bounces, and a record of that would stop the whole domain.
  const events = given.filter(({ recipient }) => !isDomain(recipient));
  const causes = events.flatMap((event) => causeIn(event) ?? []);
  const outcomes = softBounceLimit ? events.filter(bearsOnRun) : [];
  const count = Math.max(causes.length, outcomes.length);
  if (count === 0) return 0;

  await database.transaction(async (sql) => {
    if (softBounceLimit) await followRuns(sql, outcomes, softBounceLimit);
    await suppress(sql, causes);
  });
  return count;
}

function causeIn(event: EmailEvent): Cause | undefined {
  const reason = reasonFor(event);
  return (
    reason && {
      event_id: event.id,
      workspace_id: event.workspace_id,
      email: event.recipient,
      reason,
      source_email_id: event.email_id,
      source_recipient_id: event.recipient_id,
    }
  );
}

import { Conditions, type Sql } from '@mailtrail/database';
import { addressKey, uuidOf } from '@mailtrail/events';
import { lockCauses, noteCauses, saveCauses } from '../causes.sql';
import { removeSuppressions } from '../changes.sql';
import { selectRecords } from '../records.sql';
import type { Cause } from './causes-in';
import { suppressFor } from './suppress-once';

const IS_CALLED_FOR =
  'EXISTS (SELECT FROM suppression_causes WHERE suppression_id = suppressions.id)';

/**
 * Call in a transaction. A corrected opt-out may be of another subaccount, and then moves its record to
 * that one. It brings back no record that a person has removed, and may come before its event.
 */
export async function followCorrection(sql: Sql, cause: Cause): Promise<void> {
  const { workspace_id, event_id, version, draft, earlier = cause } = cause;
  const keys = [cause, earlier];
  const fresh = new Set((await noteCauses(sql, keys)).map((key) => key.event_id));
  const known = (await lockCauses(sql, keys)).filter((row) => !fresh.has(row.event_id));
  const stored = known.find((row) => row.event_id === event_id) ?? known[0];
  if (!stored) {
    // It acts in the place of the event that it has overtaken, so it is announced as that would be.
    const { is_backfill } = earlier.draft;
    return suppressFor(sql, [{ ...cause, draft: { ...draft, is_backfill } }]);
  }

  const theirs = new Conditions().and(
    'workspace_id = $? AND id = ANY ($?) AND email = $? AND reason = $?',
    workspace_id,
    known.flatMap(({ suppression_id }) => suppression_id ?? []),
    addressKey(draft.email),
    draft.reason,
  );
  const records = await selectRecords(sql, theirs, { isLocking: true });
  const displaced = known.filter((row) => row.event_id !== event_id);
  await saveCauses(
    sql,
    displaced.map((row) => ({ ...row, suppression_id: null })),
  );

  const isLatest = stored.event_id !== event_id || version > (stored.version ?? '');
  if (isLatest && records.some(({ id }) => id === stored.suppression_id)) {
    await suppressFor(sql, [cause], stored.is_scoped ?? false);
  } else if (isLatest) {
    await saveCauses(sql, [{ ...stored, event_id, version }]);
  }
  await removeSuppressions(
    sql,
    theirs.and(`is_movable AND NOT ${IS_CALLED_FOR}`),
    draft.is_backfill,
  );
  if (isLatest) await restateSource(sql, theirs, cause);
}

/** A record that stays may name this mail, which a subaccount must not see once it is another's. */
async function restateSource(
  sql: Sql,
  records: Conditions,
  { draft, earlier }: Cause,
): Promise<void> {
  const emailIds = [draft, earlier?.draft].flatMap((each) => each?.source_email_id ?? []);
  const { text, parameters } = records.and('source_email_id = ANY ($?)', emailIds.map(uuidOf));
  const [email, recipient, subaccount] = [1, 2, 3].map((n) => `$${parameters.length + n}`);
  await sql.query(
    `UPDATE suppressions SET (source_email_id, source_recipient_id, source_subaccount_id) = (
       SELECT ${email}::uuid, ${recipient}::uuid, ${subaccount}::text
       WHERE subaccount_id IN ('', ${subaccount})
     )
     WHERE ${text}`,
    [
      ...parameters,
      draft.source_email_id && uuidOf(draft.source_email_id),
      draft.source_recipient_id && uuidOf(draft.source_recipient_id),
      draft.source_subaccount_id,
    ],
  );
}

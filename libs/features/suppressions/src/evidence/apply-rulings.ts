import type { Sql } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { addSuppressions, liftRecords, restateRecords, type Grounds } from '../changes.sql';
import { confirmRecords, liftBeneathImports } from '../imports/steps.sql';
import type { Bounce, BounceRecord, Place } from '../rules/evidence';

export interface Ruling {
  place: Place;
  /** It must be locked. */
  record?: BounceRecord;
  /** The bounce for which the address is to be suppressed, if it is. */
  bounce?: Bounce;
  isBackfill: boolean;
}

/**
 * A record that a person added or imported stays as it is, and a bounce that stands confirms it. If an
 * import took it over, the ruling decides whether an undo restores or removes it.
 */
export async function applyRulings(sql: Sql, rulings: Ruling[]): Promise<void> {
  for (const isBackfill of [false, true]) {
    const lifted = rulings
      .filter((each) => !each.bounce && each.isBackfill === isBackfill)
      .flatMap(({ record }) => (record?.is_automatic ? record : []));
    await liftRecords(sql, lifted, isBackfill);
  }
  await restateRecords(
    sql,
    rulings.flatMap(({ record, bounce }) =>
      record?.is_automatic && bounce ? { ...record, ...groundsIn(bounce, record) } : [],
    ),
  );
  await liftBeneathImports(
    sql,
    rulings.flatMap(({ record, bounce }) => (!bounce && record?.is_taken_over ? record.id : [])),
  );
  await confirmRecords(
    sql,
    rulings.flatMap(({ record, bounce }) =>
      bounce && record?.is_automatic === false && !record.is_taken_over ? record.id : [],
    ),
  );
  await addSuppressions(
    sql,
    rulings.flatMap(({ place, record, bounce, isBackfill }) =>
      bounce && !record
        ? {
            ...groundsIn(bounce),
            workspace_id: idOf('ws', place.workspace_id),
            email: place.email,
            reason: 'hard_bounce' as const,
            is_automatic: true,
            source_email_id: bounce.email_id && idOf('em', bounce.email_id),
            source_recipient_id: bounce.recipient_id && idOf('er', bounce.recipient_id),
            is_backfill: isBackfill,
          }
        : [],
    ),
  );
}

function groundsIn(bounce: Bounce, record?: BounceRecord): Grounds {
  const isOfSameMail = record?.source_email_id === bounce.email_id;
  const { subaccount_id = isOfSameMail ? record.source_subaccount_id : null } = bounce;
  return {
    is_provisional: bounce.kind !== 'hard',
    source_email_id: bounce.email_id,
    source_recipient_id: bounce.recipient_id,
    source_subaccount_id: subaccount_id,
    bounced_at: bounce.is_undated ? null : bounce.occurred_at,
    bounce_description: bounce.description,
  };
}

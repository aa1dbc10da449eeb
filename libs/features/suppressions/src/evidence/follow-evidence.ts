import type { Database, Sql } from '@mailtrail/database';
import { LostRaceError } from '@mailtrail/events';
import { keyOf, type BounceRecord } from '../rules/evidence';
import { mergeBounces } from '../rules/merge-bounces';
import { mergeProofs } from '../rules/merge-proofs';
import type { News } from '../rules/news';
import { standingBounces, trimEvidence, bounceToSuppressFor } from '../rules/weigh-evidence';
import { applyRulings } from './apply-rulings';
import {
  lockEvidence,
  lockRecords,
  saveEvidence,
  watch,
  type StoredEvidence,
} from './evidence.sql';
import { askForProofs, type ProofSource } from './proof-source';
import { noteBounces } from './seen-bounces';

export interface Weighing {
  database: Database;
  history: ProofSource;
  softBounceLimit?: number;
}

/**
 * Weighs each address that there is news of, and makes, changes or lifts its record. Gives the keys
 * of those for which the news could make a difference.
 *
 * An address's row is committed before history is asked, and history is asked under the row's lock.
 * So a delivery is either in the answer, or finds the row and has the address weighed again.
 */
export async function followEvidence(weighing: Weighing, news: News[]): Promise<Set<string>> {
  if (news.length === 0) return new Set();
  const byPlace = new Map<string, News[]>();
  for (const each of news) {
    const own = byPlace.get(keyOf(each));
    if (own) own.push(each);
    else byPlace.set(keyOf(each), [each]);
  }
  const places = [...byPlace.values()].flatMap(([first]) => first ?? []);

  await watch(weighing.database, places);
  return weighing.database.transaction(async (sql) => {
    const rows = await lockEvidence(sql, places);
    if (rows.length < places.length) {
      throw new LostRaceError('PostgreSQL', 'the evidence on an address was deleted meanwhile');
    }
    const records = await lockRecords(sql, places);
    const cases = rows
      .map((row) => ({
        row,
        record: records.get(keyOf(row)),
        news: byPlace.get(keyOf(row)) ?? [],
      }))
      .filter(mayChange);
    await weigh(sql, weighing, cases);
    return new Set(cases.map(({ row }) => keyOf(row)));
  });
}

interface Case {
  row: StoredEvidence;
  record?: BounceRecord;
  news: News[];
}

/** An address that has recovered goes on getting mail, which need not cost a question each time. */
function mayChange({ row, record, news }: Case): boolean {
  if (record?.is_automatic || record?.is_taken_over) return true;
  const since = standingBounces(row)[0]?.occurred_at;
  return news.some(({ deliveredAt }) => !deliveredAt || (since && deliveredAt > since));
}

async function weigh(
  sql: Sql,
  { history, softBounceLimit }: Weighing,
  cases: Case[],
): Promise<void> {
  if (cases.length === 0) return;
  const wasSeen = await noteBounces(
    sql,
    cases.flatMap(({ news }) => news),
  );
  const answers = await askForProofs(
    history,
    cases.map(({ row }) => row),
  );

  const weighed = cases.map(({ row, record, news }) => {
    const evidence = {
      bounces: mergeBounces(row.bounces, news, {
        record,
        isRemoved: row.suppression_id !== null && row.suppression_id !== record?.id,
        wasSeen: (bounce) => wasSeen(row, bounce),
      }),
      proofs: mergeProofs(row.proofs, news, answers.get(row) ?? { bounced: [] }),
    };
    const bounce = bounceToSuppressFor(evidence, softBounceLimit);
    // A delivery makes no record, so it has no say in whether a new one is announced.
    const causes = bounce ? news.filter(({ deliveredAt }) => !deliveredAt) : news;
    return {
      place: { ...row, ...trimEvidence(evidence, bounce) },
      record,
      bounce,
      isBackfill: (causes.length > 0 ? causes : news).every(({ isBackfill }) => isBackfill),
    };
  });
  await applyRulings(sql, weighed);
  await saveEvidence(
    sql,
    weighed.map(({ place }) => place),
  );
}

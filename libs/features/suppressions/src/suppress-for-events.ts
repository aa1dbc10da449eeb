// Both functions bring the list up to date, and say how many records called for any work.
import { retryConflicts, type Sql } from '@mailtrail/database';
import type { EmailCorrection } from '@mailtrail/events';
import type { EventEnvelope } from '@mailtrail/platform';
import { findWatched } from './evidence/evidence.sql';
import { followEvidence, type Weighing } from './evidence/follow-evidence';
import { causesInCorrection, causesInEvent, type Cause } from './opt-outs/causes-in';
import { followCorrection } from './opt-outs/follow-correction';
import { suppressOnce } from './opt-outs/suppress-once';
import { keyOf, placeOf } from './rules/evidence';
import { isOutcome, newsOfCorrection, newsOfEvent, type News } from './rules/news';
import { reasonFor } from './rules/reason-for';
import { isDomain } from './target';

export async function suppressForEvents(
  weighing: Weighing,
  batch: EventEnvelope[],
): Promise<number> {
  const outcomes = batch.filter(({ type }) => isOutcome(type));
  const watched = await findWatched(weighing.database, outcomes.map(placeOf));
  // Most deliveries are to addresses that have never bounced, and stay unopened.
  const isOfInterest = (each: EventEnvelope): boolean =>
    each.type === 'email.delivered'
      ? watched.size > 0 && watched.has(keyOf(placeOf(each)))
      : isOutcome(each.type) || reasonFor(each.type) !== undefined;

  const readings = batch.filter(isOfInterest).map((envelope) => {
    const event = envelope.open();
    return { news: newsOfEvent(event, weighing.softBounceLimit), causes: causesInEvent(event) };
  });
  return actOn(weighing, readings, watched, (causes) => [(sql) => suppressOnce(sql, causes)]);
}

export async function suppressForCorrections(
  weighing: Weighing,
  batch: EmailCorrection[],
): Promise<number> {
  const readings = batch.map((correction) => ({
    news: newsOfCorrection(correction, weighing.softBounceLimit),
    causes: causesInCorrection(correction),
  }));
  const places = readings.flatMap(({ news }) => news);
  const watched = await findWatched(weighing.database, places);
  return actOn(weighing, readings, watched, (causes) =>
    causes.map((cause) => (sql) => followCorrection(sql, cause)),
  );
}

/** What one record says. */
interface Reading {
  news: News[];
  causes: Cause[];
}

type Transaction = (sql: Sql) => Promise<void>;

async function actOn(
  weighing: Weighing,
  given: Reading[],
  watched: Set<string>,
  workFor: (causes: Cause[]) => Transaction[],
): Promise<number> {
  // Mail to "@example.com" bounces, and a record of that would stop the whole domain.
  const readings = given.map(({ news, causes }) => ({
    news: news.filter(
      (each) => !isDomain(each.email) && (each.isCounted || watched.has(keyOf(each))),
    ),
    causes: causes.filter(({ draft }) => !isDomain(draft.email)),
  }));
  const optOuts = readings.flatMap(({ causes }) => causes);
  for (const work of optOuts.length > 0 ? workFor(optOuts) : []) {
    await retryConflicts(() => weighing.database.transaction(work));
  }
  const weighed = await followEvidence(
    weighing,
    readings.flatMap(({ news }) => news),
  );
  return readings.filter(
    ({ news, causes }) => causes.length > 0 || news.some((each) => weighed.has(keyOf(each))),
  ).length;
}

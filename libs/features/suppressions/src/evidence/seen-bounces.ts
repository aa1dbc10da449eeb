import type { Sql } from '@mailtrail/database';
import { deriveId, idOf, timeOf, uuidOf } from '@mailtrail/events';
import { findCauses, noteCauses, type CauseKey } from '../causes.sql';
import type { Bounce, Place } from '../rules/evidence';
import type { News } from '../rules/news';

/**
 * Notes the bounces in some news for good, and gives a test of whether one had been noted before.
 * That outlasts the evidence, which is trimmed, forgotten and erased.
 */
export async function noteBounces(
  sql: Sql,
  news: News[],
): Promise<(place: Place, bounce: Bounce) => boolean> {
  const told = news.flatMap((each) => (each.bounce ? { place: each, bounce: each.bounce } : []));
  const own = told.map(({ place, bounce }) => ownKey(place, bounce));
  const released = told.map(({ place, bounce }) => releasedKey(place, bounce));
  const seen = new Set((await findCauses(sql, [...own, ...released])).map(textOf));
  await noteCauses(sql, own);
  return (place, bounce) =>
    seen.has(textOf(ownKey(place, bounce))) || seen.has(textOf(releasedKey(place, bounce)));
}

const textOf = ({ workspace_id, event_id }: CauseKey): string => workspace_id + event_id;

/** A correction can move an event to another address, where it is new. */
function ownKey({ workspace_id, email }: Place, { id }: Bounce): CauseKey {
  return { workspace_id, event_id: uuidOf(deriveId('ev', timeOf(idOf('ev', id)), id, email)) };
}

/** As the first release noted it. */
function releasedKey({ workspace_id }: Place, { id }: Bounce): CauseKey {
  return { workspace_id, event_id: id };
}

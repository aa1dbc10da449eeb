// Rollups are kept for one group at a time. What counts in several at once is read from the timelines,
// and given the shape of rollups, so that the same statements add it up.
import { Conditions } from '@mailtrail/database';
import { isoTime, uuidOf } from '@mailtrail/events';
import { COUNTERS, DISTINCT_COUNTERS, STAGES, type Counter } from '../../rules/counts/counters';
import { groupsOf, type Selection } from '../../rules/counts/selection';
import { boundsOf } from '../../rules/counts/window';
import { isKept } from '../periods/periods.sql';
import { COUNTED, cut, GROUPS, IS_OWN_EVENT, IS_OWN_MESSAGE, isIn, isOfTags } from './groups.sql';
import { HISTOGRAM_OF } from './latencies.sql';

interface Rows {
  text: string;
  parameters: unknown[];
}

const BOUNDS = '($2::timestamptz[])';
const inWindow = (time: string): string =>
  `${time} >= ${BOUNDS}[1] AND ${time} < ${BOUNDS}[cardinality(${BOUNDS})]`;

/** A row for each event and each message that counts. Its `$2` is the bounds of the buckets. */
export function rollupsOfTimelines(selection: Selection, withSends: boolean): Rows {
  const bounds = boundsOf(selection.window).map((time) => isoTime(time));
  const events = eventRows(selection, [uuidOf(selection.workspaceId), bounds]);
  const sends = withSends && messageRows(selection, events.parameters);
  return sends ? { ...sends, text: `(${events.text}) UNION ALL ${sends.text}` } : events;
}

function eventRows(selection: Selection, parameters: unknown[]): Rows {
  const { dimension, by, byBucket, countsRecipients } = selection;
  const groups = groupsOf(selection);
  const dimensions = [dimension, ...groups.map((group) => group.dimension)];
  const value = by === 'none' ? `''::text` : cut(dimension, GROUPS[dimension].value);
  const where = groups.reduce(
    (all, group) => all.and(...isIn(group)),
    new Conditions(
      dimensions.flatMap((each) => GROUPS[each].counts ?? []),
      parameters,
    ).and(by === 'none' ? 'true' : `${value} <> ''`),
  );

  const countOf = (name: Counter): string => {
    const isLeftOut = name === 'oob_bounces' && dimensions.some((d) => GROUPS[d].isOfAttempts);
    if (name === 'sends' || isLeftOut) return '0';
    const isFirst = DISTINCT_COUNTERS.includes(name) ? 'row_number() OVER once = 1' : 'true';
    return `((${COUNTED[name]} AND ${isFirst}) IS TRUE)::int`;
  };
  const bucket = countsRecipients && !byBucket ? '' : `, width_bucket(e.occurred_at, ${BOUNDS})`;
  const tags = 'LATERAL (SELECT DISTINCT tag FROM jsonb_array_elements(m.tags) tag) tags';
  // In `once`, an open by a person comes first, so that it counts as both kinds.
  const text = `
    SELECT e.occurred_at AS starts_at, ${value} AS value,
      coalesce(${cut(dimension, GROUPS[dimension].qualifier ?? 'NULL')}, '') AS qualifier,
      ${COUNTERS.map((name) => `${countOf(name)} AS ${name}`).join(', ')},
      ${STAGES.map((stage) => `${HISTOGRAM_OF[stage]} AS ${stage}_ms`).join(', ')}
    FROM events e JOIN recipients r ON ${IS_OWN_EVENT} JOIN messages m ON ${IS_OWN_MESSAGE}
      ${by !== 'none' && isOfTags(dimension) ? `, ${tags}` : ''}
    WHERE e.workspace_id = $1 AND ${isKept('e')} AND ${inWindow('e.occurred_at')}
      AND NOT e.is_restored AND ${where.text}
    WINDOW once AS (
      PARTITION BY e.email_id, e.recipient_id, e.type, ${value} ${bucket}
      ORDER BY e.detail -> 'is_prefetched' IS NOT DISTINCT FROM 'true', e.occurred_at
    )`;
  return { text, parameters: where.parameters };
}

/** Only totals show messages, and a message counts in no group that is known from an attempt. */
function messageRows(selection: Selection, parameters: unknown[]): Rows | undefined {
  const groups = groupsOf(selection);
  const isOfMessages = groups.every(
    ({ dimension }) => GROUPS[dimension].owner === 'm' || dimension === 'recipient_domain',
  );
  if (selection.by !== 'none' || !isOfMessages) return undefined;
  const where = groups.reduce(
    (all, group) =>
      group.dimension === 'recipient_domain'
        ? all.and('$? = ANY(m.recipient_domains)', group.value)
        : all.and(...isIn(group)),
    new Conditions([], parameters),
  );
  const text = `
    SELECT m.created_at, '', '', ${COUNTERS.map((name) => Number(name === 'sends')).join(', ')},
      ${STAGES.map(() => 'NULL').join(', ')}
    FROM messages m
    WHERE m.workspace_id = $1 AND ${isKept('m')} AND ${inWindow('m.created_at')}
      AND NOT m.is_restored AND ${where.text}`;
  return { text, parameters: where.parameters };
}

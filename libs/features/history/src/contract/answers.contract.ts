import { newId } from '@mailtrail/events';
import { searchPages } from '../../testing';
import { describeNaiveAnswers } from '../../testing/naive-answers.contract';
import { BREAKDOWNS } from '../rules/counts/breakdowns';
import { bucketAt, SPANS } from '../rules/counts/window';
import { Statistics } from '../statistics';

function windowOf({ grain, zone, from, to }) {
  const [first, last] = [from, to].map((text) =>
    grain === 'day' ? Date.parse(text) : bucketAt(Date.parse(text), grain, zone),
  );
  return { grain, zone, first, length: Math.floor((last - first) / SPANS[grain]) + 1 };
}

/** Of a filter such as `tag=plan:paid`. */
function groupsOf(filter) {
  if (!filter) return [];
  const [name, value] = filter.toLowerCase().split('=');
  if (name === 'subaccount_id') return [{ dimension: 'subaccount', value }];
  return [{ dimension: name === 'tag' && !value.includes(':') ? 'tag_name' : name, value }];
}

function readerOf(store) {
  const workspaceId = newId('ws');
  const statistics = new Statistics(store);
  const scopeOf = (query) => ({
    workspaceId,
    window: windowOf(query),
    groups: groupsOf(query.filter),
  });
  return {
    workspaceId,
    search: ({ from, to, events, filters }, perPage) =>
      searchPages(store, workspaceId, {
        from,
        to,
        perPage,
        filters: { ...filters, ...(events && { events }) },
      }),
    summary: (query) => statistics.summary(scopeOf(query), false),
    series: (query) => statistics.series(scopeOf(query)),
    breakdown: (route, { sort = BREAKDOWNS[route].defaultSort, ...query }) =>
      statistics.breakdown(scopeOf(query), BREAKDOWNS[route], { sort, limit: 50 }),
    sorts: (route) => BREAKDOWNS[route].sorts,
  };
}

export function describeAnswers(subject) {
  describeNaiveAnswers(() => ({ ...subject(), newReader: () => readerOf(subject().store) }));
}

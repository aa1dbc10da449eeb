import type { TableSeries } from './periods.sql';

/** Messages go first: readers come to the other tables through them, and so never see half a timeline. */
export const TIMELINES: TableSeries = {
  name: 'timelines',
  tables: [
    { name: 'messages', fillfactor: 90 },
    { name: 'recipients', fillfactor: 90 },
    { name: 'events', fillfactor: 100 },
    { name: 'superseded_events', fillfactor: 100 },
    { name: 'legs', fillfactor: 100 },
    { name: 'meeting_points', fillfactor: 100 },
  ],
};

export const STATISTICS: TableSeries = {
  name: 'statistics',
  tables: [
    { name: 'rollups', fillfactor: 80 },
    { name: 'traces', fillfactor: 100 },
    { name: 'settled_days', fillfactor: 100 },
  ],
};

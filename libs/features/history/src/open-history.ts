import type { Database, TimedReads } from '@mailtrail/database';
import type { HistoryStore } from './history-store';
import { PostgresHistoryStore } from './postgres/postgres-history-store';

/** The one place that chooses a store, for the services and the commands alike. */
export function openHistory(database: Database, reads: TimedReads): HistoryStore {
  return new PostgresHistoryStore(database, reads);
}

import { SqlMigration } from './sql-migration';

export class EventReplay1797811200008 extends SqlMigration {
  // Both are chosen to cost the projector little. A batch's events share one recorded_at, which
  // the first index stores once. Ids sort by time, so the ids on neighbouring pages lie close.
  protected readonly sql = `
    CREATE INDEX events_recorded ON events (workspace_id, recorded_at);
    CREATE INDEX events_id ON events USING brin (id uuid_minmax_multi_ops) WITH (autosummarize = on);
  `;
}

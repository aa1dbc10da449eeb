import { SqlMigration } from './sql-migration';

/**
 * Copies of the first release store events during an upgrade, and do not name `told_by`. This default
 * puts their events in the index of long timelines, so that no excerpt overlooks them.
 */
export class UnmarkedEvents1797811200028 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE events ALTER told_by SET DEFAULT '00000000-0000-0000-0000-000000000000';
  `;
}

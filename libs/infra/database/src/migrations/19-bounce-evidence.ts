import { SqlMigration } from './sql-migration';

export class BounceEvidence1797811200019 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE suppressions ADD bounced_at timestamptz, ADD bounce_description text;
  `;
}

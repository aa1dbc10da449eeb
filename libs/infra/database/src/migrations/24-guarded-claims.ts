import { SqlMigration } from './sql-migration';

/**
 * The first release frees a claim the moment that its owner's lock is missing, as all are after a
 * restart of PostgreSQL. While copies of it still run, its statement must pass over mail whose lease
 * is not over. It is known by its text, which no later version uses.
 */
const guard = (table: string): string => `
    CREATE TRIGGER guard_claims BEFORE UPDATE OF claimed_by ON ${table} FOR EACH ROW
      WHEN (
        NEW.claimed_by IS NULL AND OLD.claimed_at > now() - interval '11 minutes'
        AND strpos(current_query(), 'OR claimed_by <> $1 AND claimed_by::oid NOT IN') > 0
      )
      EXECUTE FUNCTION pass_over_row();`;

export class GuardedClaims1797811200024 extends SqlMigration {
  protected readonly sql = `
    CREATE FUNCTION pass_over_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    ${guard('queued_copies')}
    ${guard('outreach_pending')}
  `;
}

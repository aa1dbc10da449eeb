import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Migrations only go forward. The way back from an upgrade is the backup taken before it. */
export abstract class SqlMigration implements MigrationInterface {
  protected abstract readonly sql: string;

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(this.sql);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('migrations cannot be undone; restore a backup'));
  }
}

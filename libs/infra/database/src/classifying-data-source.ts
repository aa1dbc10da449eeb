import { OutageError } from '@mailtrail/events';
import { DataSource, type QueryRunner, type ReplicationMode } from 'typeorm';
import { classifyFailure } from './failures';
import { UnitOfWork } from './unit-of-work';

/** Plain SQL, repositories and migrations all go through a query runner, and so all fail alike. */
export class ClassifyingDataSource extends DataSource {
  override createQueryRunner(mode?: ReplicationMode): QueryRunner {
    return UnitOfWork.current()?.createRunner() ?? this.createOwnRunner(mode);
  }

  /** One with a connection of its own, even within a unit of work. */
  createOwnRunner(mode?: ReplicationMode): QueryRunner {
    const runner = super.createQueryRunner(mode);
    const connect = runner.connect.bind(runner);
    const query = runner.query.bind(runner) as (...given: unknown[]) => Promise<never>;

    // Whatever keeps a connection from opening, no statement is to blame.
    runner.connect = () =>
      connect().catch((error: unknown) => {
        throw new OutageError('PostgreSQL', error);
      });
    runner.query = async (...given: unknown[]) => {
      try {
        return await query(...given);
      } catch (error) {
        throw classifyFailure(error);
      }
    };
    return runner;
  }
}

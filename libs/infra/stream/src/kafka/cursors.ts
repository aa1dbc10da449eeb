import type { Database } from '@mailtrail/database';
import { OutageError } from '@mailtrail/events';
import { narrowGaps } from '../gaps/gaps.sql';
import type { Commit } from './brokers';
import { writeMark } from './positions/mark';
import { advancePositions, loadPositions, loadRestoredAt } from './positions/positions.sql';
import type { Place } from './wire/fetch';

/** A member's place in one of its partitions. `topic` is Kafka's name, and `name` is ours. */
export interface Cursor extends Place {
  name: string;
  leader: number;
  revision: number;
  epoch: number | null;
}

export interface Move {
  cursor: Cursor;
  to: number;
  epoch: number | null;
  /** That of the last record that it passes, if there is one. */
  time?: number;
}

/** Moves a member's cursors in step with the positions that PostgreSQL has. */
export class Cursors {
  private constructor(
    private readonly database: Database,
    private readonly group: string,
    readonly all: Cursor[],
    private restoredAt: number,
  ) {}

  static async open(database: Database, group: string, all: Cursor[]): Promise<Cursors> {
    return new Cursors(database, group, all, await loadRestoredAt(database));
  }

  /** Names the database server, or gives nothing if a position there no longer backs its cursor. */
  async check(cursors = this.all): Promise<string | undefined> {
    // Another lane may move a cursor while the rows are on their way.
    const claims = cursors.map((cursor) => ({ ...cursor }));
    const rows = await loadPositions(this.database, this.group);
    const isBacked = claims.every(({ name, partition, revision, offset }) => {
      const row = rows.find((each) => each.partition === partition && each.topic === name);
      return row?.revision === revision && row.offset >= offset;
    });
    return isBacked ? (rows[0]?.server ?? '') : undefined;
  }

  /**
   * Does the work and then moves, unless the check fails. It comes first so that no record is handled
   * ahead of those that a restored database lacks. After any failure all of this must be done again.
   */
  async moveAfter(work: () => Promise<void>, moves: Move[]): Promise<boolean> {
    const server = await this.check(moves.map(({ cursor }) => cursor));
    if (server === undefined) return false;
    await work();

    const { database, group } = this;
    const advances = moves.map(
      ({ cursor: { name, partition, revision, offset }, to, epoch, time }) => ({
        topic: name,
        partition,
        revision,
        from: offset,
        to,
        epoch,
        // A producer may give a record no time, or any.
        time: time && time > 0 ? new Date(Math.min(time, Date.now())).toISOString() : null,
      }),
    );
    const moved = await advancePositions(database, group, server, advances);
    if (moved.length < moves.length)
      throw new OutageError('PostgreSQL', 'it was restarted or replaced during a batch');
    for (const { index, hasGap, restoredAt } of moved) {
      const advance = advances[index];
      if (advance && hasGap)
        await narrowGaps(database, { group, ...advance }, advance.revision, advance);
      this.restoredAt = restoredAt;
    }
    for (const { cursor, to, epoch } of moves) Object.assign(cursor, { offset: to, epoch });
    return true;
  }

  commitsOf(cursors: Cursor[]): Commit[] {
    return cursors.map(({ topic, partition, offset, revision }) => ({
      topic,
      partition,
      offset,
      metadata: writeMark({ revision, restoredAt: this.restoredAt }),
    }));
  }
}

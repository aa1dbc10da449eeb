import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { requeue } from '../queue/enqueue.sql';
import { typesOf } from '../rules/event-types';
import { advance, nextReplay } from './replays.sql';
import { RetainedEvents } from './retained-events';

const PAGE = 1000;

/** Feeds the replays that were asked for into the queue, a page at a time. */
@Injectable()
export class Replayer {
  constructor(
    private readonly database: Database,
    private readonly retained: RetainedEvents,
  ) {}

  /** Answers false if no replay can go on. */
  async queuePage(): Promise<boolean> {
    const replay = await nextReplay(this.database);
    if (!replay) return false;

    const range = { ...replay, types: typesOf(replay), limit: PAGE };
    const page = await this.retained.range(
      idOf('ws', replay.workspace_id),
      { ...replay, id: replay.endpoint_id },
      range,
    );
    await this.database.transaction(async (sql) => {
      if (await advance(sql, replay, page[PAGE - 1])) await requeue(sql, page, replay);
    });
    return true;
  }
}

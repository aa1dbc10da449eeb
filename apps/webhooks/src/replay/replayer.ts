import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { idOf } from '@mailtrail/events';
import { Chores, Logger } from '@mailtrail/platform';
import { advance, History, nextReplay, requeue, typesOf } from '@mailtrail/webhooks';
import { Dispatcher } from '../dispatch/dispatcher';

const PAGE = 1000;

/** Feeds the replays that were asked for into the queue, a page at a time. */
@Injectable()
export class Replayer extends Chores {
  constructor(
    private readonly database: Database,
    private readonly history: History,
    private readonly dispatcher: Dispatcher,
    logger: Logger,
  ) {
    super(logger);
    this.repeat({ name: 'webhook replay', interval: 1000 }, () => this.queuePage());
  }

  private async queuePage(): Promise<boolean> {
    const replay = await nextReplay(this.database);
    if (!replay) return false;

    const range = { ...replay, types: typesOf(replay), limit: PAGE };
    const page = await this.history.range(
      idOf('ws', replay.workspace_id),
      { id: replay.endpoint_id, stream: replay.stream },
      range,
    );
    await this.database.transaction(async (sql) => {
      if (await advance(sql, replay, page[PAGE - 1])) await requeue(sql, page, replay);
    });
    this.dispatcher.lookForWork();
    return true;
  }
}

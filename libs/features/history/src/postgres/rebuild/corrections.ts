import type { Sql } from '@mailtrail/database';
import type { SearchableMessage } from '../../rules/search/searchable';
import type { Periods } from '../periods/periods.sql';
import { Changes } from '../project/changes';
import type { StoredRecipient } from '../project/load-stored.sql';
import { storeChanges } from '../project/store-changes.sql';
import { Tally } from '../rollups/tally';
import type { StoredMessage, Timeline } from './read-timelines.sql';

/**
 * Corrections to stored rows. Unlike news, they leave a message in its period, so that it expires
 * when it would have. They are not tallied, and nothing is published.
 */
export class Corrections {
  /** How many rows of each table have been written. */
  readonly written = { messages: 0, recipients: 0, events: 0 };
  private readonly byPeriod = new Map<number, Changes>();

  constructor(private readonly statistics: Periods) {}

  putMessage(before: StoredMessage, after: SearchableMessage): void {
    this.changesOf(before).messages.put(after, before);
  }

  putRecipient(before: Timeline, after: StoredRecipient): void {
    const { recipients, events } = this.changesOf(before.message);
    recipients.put(after.row, before.row);
    const stored = new Map(before.events.map((event) => [event.id, event]));
    for (const event of after.events) events.put(event, stored.get(event.id));
  }

  /** Writes those that were put since the last call. */
  async store(sql: Sql): Promise<void> {
    for (const changes of this.byPeriod.values()) {
      await storeChanges(sql, changes);
      this.written.messages += changes.messages.size;
      this.written.recipients += changes.recipients.size;
      this.written.events += changes.events.size;
    }
    this.byPeriod.clear();
  }

  private changesOf({ period }: StoredMessage): Changes {
    const changes = this.byPeriod.get(period) ?? new Changes(period, new Tally(this.statistics));
    this.byPeriod.set(period, changes);
    return changes;
  }
}

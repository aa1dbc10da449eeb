import type { Sql } from '@mailtrail/database';
import type { StoredRecipient } from '../../rules/fold/known-message';
import type { SearchableMessage } from '../../rules/search/searchable';
import { Changes } from '../project/changes';
import { storeChanges } from '../project/store-changes.sql';
import type { StoredMessage } from '../project/tables';
import type { Timeline } from './read-timelines.sql';

/**
 * Repairs to stored rows. Unlike news, they leave a message in its period, so that it expires
 * when it would have. They are not tallied, and nothing is published.
 */
export class Repairs {
  /** How many rows of each table have been written. */
  readonly written = { messages: 0, recipients: 0, events: 0 };
  private readonly byPeriod = new Map<number, Changes>();

  putMessage(before: StoredMessage, after: SearchableMessage): void {
    this.changesOf(before).messages.put(after, before);
  }

  putRecipient(before: Timeline, after: StoredRecipient): void {
    this.changesOf(before.message).putRecipient(after, before);
  }

  /** Writes those that were put since the last call. */
  async store(sql: Sql): Promise<void> {
    for (const changes of this.byPeriod.values()) {
      await storeChanges(sql, changes);
      this.written.messages += changes.messages.size;
      this.written.recipients += changes.recipients.size + changes.legs.size;
      this.written.events += changes.events.size;
    }
    this.byPeriod.clear();
  }

  private changesOf({ period }: StoredMessage): Changes {
    const changes = this.byPeriod.get(period) ?? new Changes(period);
    this.byPeriod.set(period, changes);
    return changes;
  }
}

import { columns, type Sql } from '@mailtrail/database';
import type { MessageFacts } from '@mailtrail/events';
import {
  messageKeyOf,
  type MessageKey,
  type RecipientKey,
  type StoredRecipient,
  type Spot,
} from '../../rules/fold/known-message';
import type { Meeting, OpenedMessage, StoredHistory } from '../../rules/fold/stored-history';
import type { RecipientRow } from '../../rules/rows';
import type { SearchableEvent } from '../../rules/search/searchable';
import { loadTraces } from '../expire/traces.sql';
import { loadRecipients } from '../read/load-recipients.sql';
import type { Periods } from '../periods/periods.sql';
import { loadExcerpt } from './excerpts.sql';
import { findPartners } from './meeting-points.sql';
import type { StoredMessage } from './tables';

/**
 * History as one transaction sees it, with a lock on the row of each message that it opens. Two
 * copies that both find a message new cannot both store it: the primary key fails the second.
 *
 * Which messages a batch needs shows only as it follows their legs. It waits for its first locks,
 * which all copies take in one order, and for no later ones, so two cannot wait for each other.
 * `wanted` outlives the transaction, so that the next try takes all of them at the start.
 */
export class LockedHistory implements StoredHistory {
  private readonly rows = new Map<string, StoredMessage>();
  private hasLocked = false;

  constructor(
    private readonly sql: Sql,
    private readonly oldestPeriod: number,
    private readonly statistics: Periods,
    private readonly wanted: MessageKey[],
  ) {}

  row(key: MessageKey): StoredMessage | undefined {
    return this.rows.get(messageKeyOf(key));
  }

  async open(keys: MessageKey[]): Promise<OpenedMessage[]> {
    for (const key of keys) this.wanted.push(key);
    await this.lock(this.hasLocked ? keys : this.wanted);
    const facts = await this.factsInLegs(keys);
    const opened = keys.map((key) => {
      const name = messageKeyOf(key);
      return { key, name, stored: this.rows.get(name) };
    });
    const mayHaveExpired = opened.filter(({ stored }) => stored?.is_restored ?? true);
    const traces = await loadTraces(
      this.sql,
      mayHaveExpired.map(({ key }) => key),
    );
    return opened.map(({ name, stored }) => ({
      stored,
      legFacts: facts.get(name),
      trace: traces.get(name),
    }));
  }

  /** Whether any of these has got a row since it was opened with none. */
  async hasAppeared(keys: MessageKey[]): Promise<boolean> {
    if (keys.length > 0) await this.lock(keys);
    return keys.some((key) => this.row(key));
  }

  findHomes(legs: RecipientKey[]): Promise<RecipientKey[]> {
    const home = (condition: string): string =>
      `SELECT workspace_id, email_id, recipient_id AS id FROM legs
       WHERE workspace_id = named.workspace_id AND period >= $4 AND ${condition}`;
    return this.sql.query(
      `SELECT found.* FROM unnest($1::uuid[], $2::uuid[], $3::uuid[]) AS named (workspace_id, email_id, id),
       LATERAL (
         ${home('id = named.id')}
         UNION ALL
         ${home('named.id IS NULL AND leg_email_id = named.email_id')}
         OFFSET 0
       ) found`,
      [
        ...columns(
          legs,
          (leg) => leg.workspace_id,
          (leg) => leg.email_id,
          (leg) => leg.id,
        ),
        this.oldestPeriod,
      ],
    );
  }

  loadRecipients(keys: RecipientKey[]): Promise<StoredRecipient[]> {
    const placed = keys.map((key) => ({ ...key, period: this.row(key)?.period ?? 0 }));
    return loadRecipients(this.sql, placed);
  }

  loadExcerpt(recipient: RecipientRow, around?: Spot[]): Promise<SearchableEvent[]> {
    const { period, recorded_at } = this.row(recipient) as StoredMessage;
    // An event whose counts have expired cannot stand for its kind.
    const isCounted = this.statistics.at(recorded_at) !== undefined;
    return loadExcerpt(this.sql, recipient, period, isCounted ? around : undefined);
  }

  findPartners(meetings: Meeting[]): Promise<RecipientKey[]> {
    return findPartners(this.sql, this.oldestPeriod, meetings);
  }

  async findDomains(message: MessageKey, domains: string[], besides: string[]): Promise<string[]> {
    const rows = await this.sql.query<{ domain: string }>(
      `SELECT DISTINCT domain FROM recipients, split_part(address_key, '@', -1) last,
         LATERAL (SELECT CASE WHEN last = address_key THEN '' ELSE last END) own (domain)
       WHERE (workspace_id, email_id, period) = ($1, $2, $3) AND id <> ALL($5) AND domain = ANY($4)`,
      [message.workspace_id, message.email_id, this.row(message)?.period, domains, besides],
    );
    return rows.map(({ domain }) => domain);
  }

  private async lock(keys: MessageKey[]): Promise<void> {
    const rows = await this.sql.query<StoredMessage>(
      `SELECT * FROM messages
       WHERE id = ANY($1) AND workspace_id = ANY($2) AND period >= $3
       ORDER BY id, workspace_id
       FOR UPDATE ${this.hasLocked ? 'NOWAIT' : ''}`,
      [
        keys.map(({ email_id }) => email_id),
        [...new Set(keys.map(({ workspace_id }) => workspace_id))],
        this.oldestPeriod,
      ],
    );
    this.hasLocked = true;
    for (const row of rows) {
      this.rows.set(messageKeyOf({ workspace_id: row.workspace_id, email_id: row.id }), row);
    }
  }

  /** By the key of each message that has legs. Few have, which one pass over the index shows. */
  private async factsInLegs(keys: MessageKey[]): Promise<Map<string, MessageFacts>> {
    const rows = await this.sql.query<MessageKey & { facts: MessageFacts }>(
      `SELECT * FROM (
         SELECT DISTINCT workspace_id, leg_email_id AS email_id FROM legs
         WHERE leg_email_id = ANY((SELECT $1::uuid[])::uuid[]) AND period >= $2
       ) named, LATERAL (
         SELECT story -> 'message' AS facts FROM legs
         WHERE leg_email_id = named.email_id AND workspace_id = named.workspace_id AND period >= $2
         ORDER BY accepted_at LIMIT 1
       ) found`,
      [keys.map(({ email_id }) => email_id), this.oldestPeriod],
    );
    return new Map(rows.map((row) => [messageKeyOf(row), row.facts]));
  }
}

import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import type { SuppressionReason } from '@mailtrail/events';
import { SuppressionList } from '@mailtrail/suppressions';
import { justUnsubscribed } from '../observation-outbox';
import { recipientsOf, type Content, type Send, type SendRecipient } from '../rules/send';
import type { QueuedCopy } from './claim-copies.sql';

/** An erasure changes a send, so what was read of one is used only this long. */
const FRESH_FOR = 1000;

interface Stored {
  send: Send;
  content: Content;
}

/** A claimed copy, with all that an attempt at it needs from the database. */
export interface LoadedCopy extends Stored {
  copy: QueuedCopy;
  recipient: SendRecipient;
  suppressedFor?: SuppressionReason;
}

@Injectable()
export class CopyLoader {
  /** The sends of the last batch. The next one mostly has more copies of the same. */
  private recent = new Map<string, Stored>();
  private staleAt = 0;

  constructor(
    private readonly database: Database,
    private readonly suppressions: SuppressionList,
  ) {}

  /** In the order of `copies`, with nothing for one that another sender has finished meanwhile. */
  async load(copies: QueuedCopy[]): Promise<(LoadedCopy | undefined)[]> {
    const sends = await this.loadSends(new Set(copies.map(({ send_id }) => send_id)));
    const loaded = copies.map((copy): LoadedCopy | undefined => {
      const stored = sends.get(copy.send_id);
      const recipient = stored && recipientsOf(stored.send)[copy.position];
      return recipient && { ...stored, copy, recipient };
    });
    await this.checkSuppressions(loaded.filter((each) => each !== undefined));
    return loaded;
  }

  forget(): void {
    this.recent.clear();
  }

  private async loadSends(ids: Set<string>): Promise<Map<string, Stored>> {
    if (performance.now() >= this.staleAt) {
      this.forget();
      this.staleAt = performance.now() + FRESH_FOR;
    }
    const sends = new Map([...this.recent].filter(([id]) => ids.has(id)));
    const missing = [...ids].filter((id) => !sends.has(id));
    if (missing.length > 0) {
      const rows = await this.database.query<{ id: string; send: Send; content: string }>(
        'SELECT id, send, content FROM queued_sends JOIN sends USING (id) WHERE id = ANY ($1)',
        [missing],
      );
      for (const { id, send, content } of rows) {
        sends.set(id, { send, content: JSON.parse(content) as Content });
      }
    }
    this.recent = new Map(sends);
    return sends;
  }

  private async checkSuppressions(copies: LoadedCopy[]): Promise<void> {
    const groups = new Map<string, [LoadedCopy, ...LoadedCopy[]]>();
    for (const copy of copies) {
      const { workspace_id, category, labels } = copy.send;
      const key = [workspace_id, category, labels.subaccount_id].join();
      const group = groups.get(key);
      if (group) group.push(copy);
      else groups.set(key, [copy]);
    }
    for (const group of groups.values()) {
      const { workspace_id, category, labels } = group[0].send;
      const addresses = group.map(({ recipient }) => recipient.address);
      const leaving =
        category === 'marketing'
          ? await justUnsubscribed(this.database, workspace_id, addresses, labels.subaccount_id)
          : undefined;
      const verdicts = await this.suppressions.check(
        workspace_id,
        addresses,
        category,
        labels.subaccount_id,
      );
      for (const [index, copy] of group.entries()) {
        copy.suppressedFor = verdicts[index]?.suppressions[0]?.reason;
        if (leaving?.has(copy.recipient.address)) copy.suppressedFor ??= 'unsubscribe';
      }
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import type { SuppressionReason } from '@mailtrail/events';
import { SuppressionList } from '@mailtrail/suppressions';
import { recipientsOf, type Content, type Send, type SendRecipient } from '../rules/send';
import type { QueuedCopy } from './claim-copies.sql';

interface Stored {
  send: Send;
  content: Content;
}

/** A claimed copy, with all that an attempt at it needs from the database. */
export interface Job extends Stored {
  copy: QueuedCopy;
  recipient: SendRecipient;
  suppressedFor?: SuppressionReason;
}

@Injectable()
export class JobLoader {
  /** The sends of the last batch. The next one mostly has more copies of the same. */
  private recent = new Map<string, Stored>();

  constructor(
    private readonly database: Database,
    private readonly suppressions: SuppressionList,
  ) {}

  /** Leaves out a copy that another sender has finished meanwhile. */
  async load(copies: QueuedCopy[]): Promise<Job[]> {
    await this.loadSends(new Set(copies.map(({ send_id }) => send_id)));
    const jobs = copies.flatMap((copy): Job[] => {
      const stored = this.recent.get(copy.send_id);
      const recipient = stored && recipientsOf(stored.send)[copy.position];
      return recipient ? [{ ...stored, copy, recipient }] : [];
    });
    await this.checkSuppressions(jobs);
    return jobs;
  }

  forget(): void {
    this.recent.clear();
  }

  private async loadSends(ids: Set<string>): Promise<void> {
    this.recent = new Map([...this.recent].filter(([id]) => ids.has(id)));
    const missing = [...ids].filter((id) => !this.recent.has(id));
    if (missing.length === 0) return;
    const rows = await this.database.query<{ id: string; send: Send; content: string }>(
      'SELECT id, send, content FROM queued_sends JOIN sends USING (id) WHERE id = ANY ($1)',
      [missing],
    );
    for (const { id, send, content } of rows) {
      this.recent.set(id, { send, content: JSON.parse(content) as Content });
    }
  }

  private async checkSuppressions(jobs: Job[]): Promise<void> {
    const groups = new Map<string, [Job, ...Job[]]>();
    for (const job of jobs) {
      const key = job.send.workspace_id + job.send.category;
      if (!groups.get(key)?.push(job)) groups.set(key, [job]);
    }
    for (const group of groups.values()) {
      const { workspace_id, category } = group[0].send;
      const addresses = group.map(({ recipient }) => recipient.address);
      const verdicts = await this.suppressions.check(workspace_id, addresses, category);
      for (const [index, job] of group.entries()) {
        job.suppressedFor = verdicts[index]?.suppressions[0]?.reason;
      }
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { Labeller, type LoggedMail } from '@mailtrail/sources';
import { keepSamples, MAX_SAMPLES } from './label-samples';
import { Labels } from './labels';

/** A busy workspace has one batch sampled in this many milliseconds, once its burst is used up. */
const INTERVAL = 2000;
const BURST = 10;

export interface BatchLabelling {
  labeller: Labeller;
  /** Stores the last of the mail that was labelled, if this batch is one that is sampled. */
  keepSamples: () => Promise<void>;
}

/** Gives ingest the labeller of each batch. The rules are read each time, so a change applies at once. */
@Injectable()
export class BatchLabellers {
  /** For each workspace, when its whole burst is to be had again. */
  private readonly restedAt = new Map<string, number>();

  constructor(
    private readonly database: Database,
    private readonly labels: Labels,
  ) {}

  async forBatch(workspaceId: string): Promise<BatchLabelling> {
    const labelling = await this.labels.get(workspaceId);
    const seen = new Map<string, LoggedMail>();
    const note = (emailId: string, mail: LoggedMail): void => {
      if (!mail.isPartial) seen.set(emailId, mail);
    };
    const debt = (this.restedAt.get(workspaceId) ?? 0) - Date.now();
    return {
      labeller: new Labeller(labelling, debt < BURST * INTERVAL ? note : undefined),
      keepSamples: async () => {
        if (seen.size === 0) return;
        this.restedAt.set(workspaceId, Date.now() + Math.max(0, debt) + INTERVAL);
        const last = [...seen].slice(-MAX_SAMPLES).map(([emailId, mail]) => ({ emailId, mail }));
        await keepSamples(this.database, workspaceId, last);
      },
    };
  }
}

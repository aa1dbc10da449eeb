import { TOPICS } from '@mailtrail/events';
import type { Cluster } from './cluster';

/** The topics that the check reads. */
const WATCHED = [TOPICS.events, TOPICS.corrections, TOPICS.deadLetters];

export interface IdentityEventRow {
  id: string;
  emailId: string;
  type: string;
}

/** Reads for the check, and remembers what a fault is about to destroy, as any outside reader would. */
export class Archive {
  private readonly lines = new Map<string, string[]>();
  private readonly events = new Map<string, IdentityEventRow>();

  constructor(private readonly cluster: Cluster) {}

  /** The records that have this field. Poison lacks it. */
  async records<Value>(topic: string, field: keyof Value & string): Promise<Value[]> {
    return (await this.linesOf(topic))
      .filter((line) => line.includes(`"${field}"`))
      .map((line) => JSON.parse(line) as Value);
  }

  /** Call just before the broker is emptied. */
  async keepTopics(): Promise<void> {
    for (const topic of WATCHED) this.lines.set(topic, await this.linesOf(topic));
  }

  /** Those about mail that are stored now, or were at an earlier call. */
  async identityEvents(): Promise<IdentityEventRow[]> {
    const rows = await this.cluster.database.query<IdentityEventRow>(
      `SELECT id, data ->> 'emailId' AS "emailId", type FROM identity_events WHERE data ? 'emailId'`,
    );
    for (const row of rows) this.events.set(row.id, row);
    return [...this.events.values()];
  }

  private async linesOf(topic: string): Promise<string[]> {
    const text = await this.cluster.kafka.kcat(['-C', '-t', topic, '-e', '-q']);
    return (this.lines.get(topic) ?? []).concat(text.split('\n'));
  }
}

import { Inject, Injectable } from '@nestjs/common';
import { Claimant, Database } from '@mailtrail/database';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { claimDue, type Want } from './claim-due.sql';
import type { Delivery } from './queued-delivery';
import { releaseClaimedAfter, releaseThese } from './release.sql';

/** How long a claim outlasts its attempt's time limit. */
const LEASE_MARGIN = 30_000;

/** Marks deliveries as this process's own. */
@Injectable()
export class Claims {
  private readonly claimant: Claimant;
  private unwanted: Delivery[] = [];
  private isInDoubt = false;
  private lastClaimedAt = '-infinity';

  constructor(
    private readonly database: Database,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.claimant = new Claimant(database);
  }

  get key(): number {
    return this.claimant.key;
  }

  open(): Promise<void> {
    return this.claimant.open();
  }

  close(): Promise<void> {
    return this.claimant.close();
  }

  async take(wants: Want[]): Promise<Delivery[]> {
    if (wants.length === 0) return [];
    this.isInDoubt = true;
    const claimed = await claimDue(this.database, this.key, wants);
    this.isInDoubt = false;
    this.lastClaimedAt = claimed[0]?.claimed_at ?? this.lastClaimedAt;
    return claimed;
  }

  /** Of these degraded endpoints, those whose next probe falls to this process. */
  async takeProbes(ids: string[]): Promise<string[]> {
    if (ids.length === 0) return [];
    const rows = await this.database.query<{ id: string }>(
      `UPDATE webhook_endpoints SET held_until = now() + $2 * interval '1 ms'
       WHERE id IN (
         SELECT id FROM webhook_endpoints
         WHERE id = ANY($1) AND (held_until IS NULL OR held_until <= now())
         FOR UPDATE SKIP LOCKED
       )
       RETURNING id`,
      [ids, this.settings.webhookProbeInterval],
    );
    return rows.map(({ id }) => id);
  }

  /** For deliveries that will not be attempted. The next `settle` releases them. */
  giveBack(deliveries: Delivery[]): void {
    this.unwanted.push(...deliveries);
  }

  /** Releases what was given back, and any claim whose answer was lost with its connection. */
  async settle(): Promise<void> {
    if (this.isInDoubt) await releaseClaimedAfter(this.database, this.key, this.lastClaimedAt);
    this.isInDoubt = false;
    if (this.unwanted.length > 0) await releaseThese(this.database, this.key, this.unwanted);
    this.unwanted = [];
  }

  freeAbandoned(): Promise<void> {
    return this.claimant.freeAbandoned(
      'webhook_deliveries',
      this.settings.webhookTimeout + LEASE_MARGIN,
    );
  }
}

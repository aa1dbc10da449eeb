import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { measureOutreach, type OutreachMeasure } from '@mailtrail/outreach';
import { Gauge, Registry } from 'prom-client';

const GAUGES: [measure: OutreachMeasure, help: string][] = [
  ['pending_sends', 'Sends that are waiting.'],
  ['failing_mailboxes', 'Active mailboxes whose last send or poll did not get through.'],
  ['retired_mailboxes', 'Mailboxes that are out of service until someone restores them.'],
];

@Injectable()
export class OutreachMetrics {
  constructor(registry: Registry, database: Database) {
    for (const [measure, help] of GAUGES) {
      new Gauge({
        name: `mailtrail_outreach_${measure}`,
        help,
        registers: [registry],
        async collect() {
          this.set(await measureOutreach(database, measure).catch(() => NaN));
        },
      });
    }
  }
}

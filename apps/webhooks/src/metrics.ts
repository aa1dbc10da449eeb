import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { OutageError } from '@mailtrail/events';
import { measureBacklog, type Backlog, type DeliveryOutcome } from '@mailtrail/webhooks';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { TimedEvents } from './timed-events';

const GAUGES: [name: string, field: Exclude<keyof Backlog, 'status'>, help: string][] = [
  ['endpoints', 'endpoints', 'Webhook endpoints, by status.'],
  ['backlog', 'deliveries', "Unfinished deliveries, by their endpoint's status."],
  [
    'oldest_due_seconds',
    'oldest_due_seconds',
    'How long the longest-due live delivery has waited.',
  ],
];

/** No label names an endpoint, so the number of series is fixed. */
@Injectable()
export class WebhookMetrics {
  private readonly attempts: Counter<'outcome'>;
  private readonly deliveries: Counter<'outcome'>;
  private readonly duration: Histogram;
  private measuring?: Promise<Backlog[]>;

  constructor(
    private readonly database: Database,
    private readonly timed: TimedEvents,
    registry: Registry,
  ) {
    const registers = [registry];
    const counter = (name: string, help: string, outcomes: string[]): Counter<'outcome'> => {
      const made = new Counter({ name, help, labelNames: ['outcome'], registers });
      for (const outcome of outcomes) made.inc({ outcome }, 0);
      return made;
    };
    this.attempts = counter('mailtrail_webhook_attempts_total', 'Attempts, by outcome.', [
      'delivered',
      'refused',
      'unanswered',
    ]);
    this.deliveries = counter(
      'mailtrail_webhook_deliveries_total',
      'Deliveries, by how they ended.',
      ['delivered', 'exhausted', 'expired'],
    );
    this.duration = new Histogram({
      name: 'mailtrail_webhook_attempt_seconds',
      help: 'How long attempts took.',
      buckets: [0.01, 0.05, 0.25, 1, 5, 15],
      registers,
    });

    for (const [name, field, help] of GAUGES) {
      const gauge: Gauge = new Gauge({
        name: `mailtrail_webhook_${name}`,
        help,
        labelNames: ['status'],
        registers,
        collect: async () => {
          const rows = await this.backlog();
          gauge.reset();
          for (const row of rows) gauge.set({ status: row.status }, row[field]);
        },
      });
    }
  }

  countOutcomes(outcomes: DeliveryOutcome[]): void {
    for (const { job: delivery, result } of outcomes) {
      const isDelivered = result.status === 'delivered';
      if (isDelivered) this.timed.delivered(delivery.event_id);
      const failure = result.response_status_code === null ? 'unanswered' : 'refused';
      this.attempts.inc({ outcome: isDelivered ? 'delivered' : failure });
      this.duration.observe(result.response_duration_ms / 1000);
      if (result.retryIn === undefined)
        this.deliveries.inc({ outcome: isDelivered ? 'delivered' : 'exhausted' });
    }
  }

  countExpired(count: number): void {
    this.deliveries.inc({ outcome: 'expired' }, count);
  }

  /** The gauges of one scrape share one query. In an outage they are absent, and the rest is served. */
  private backlog(): Promise<Backlog[]> {
    return (this.measuring ??= measureBacklog(this.database)
      .catch((error: unknown) => {
        if (error instanceof OutageError) return [];
        throw error;
      })
      .finally(() => (this.measuring = undefined)));
  }
}

import { Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { countQueuedCopies, Relay, type SendOutcome } from '@mailtrail/sending';
import { Counter, Gauge, Registry } from 'prom-client';

@Injectable()
export class SenderMetrics {
  private readonly attempts: Counter<'outcome'>;

  constructor(registry: Registry, database: Database, relay: Relay) {
    const registers = [registry];
    this.attempts = new Counter({
      name: 'mailtrail_send_attempts_total',
      help: "Attempts at one recipient's copy, by what came of them.",
      labelNames: ['outcome'],
      registers,
    });
    new Gauge({
      name: 'mailtrail_send_relay_down',
      help: '1 while the relay cannot be reached or refuses the login.',
      registers,
      collect() {
        this.set(relay.problem === undefined ? 0 : 1);
      },
    });
    new Gauge({
      name: 'mailtrail_send_queued_copies',
      help: 'Copies that the relay has yet to take, over all senders.',
      registers,
      async collect() {
        // The other metrics are most wanted just when the database is down.
        this.set(await countQueuedCopies(database).catch(() => NaN));
      },
    });
  }

  count({ event }: SendOutcome): void {
    this.attempts.inc({ outcome: event?.type.slice('email.'.length) ?? 'relay_down' });
  }
}

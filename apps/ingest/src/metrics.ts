import { Injectable } from '@nestjs/common';
import { DeadLetters } from '@mailtrail/dead-letters';
import { GROUPS } from '@mailtrail/events';
import { addScrapedGauge } from '@mailtrail/platform';
import { emptyTally, type LineTally } from '@mailtrail/sources';
import { Counter, Registry } from 'prom-client';

const OUTCOMES = ['used', 'ignored', 'not_understood', 'refused'] as const;

@Injectable()
export class Metrics {
  private readonly lines: Counter<'outcome'>;

  constructor(registry: Registry, letters: DeadLetters) {
    this.lines = new Counter({
      name: 'mailtrail_lines_total',
      help: 'Log lines, JSON records and mails, by what became of them.',
      labelNames: ['outcome'],
      registers: [registry],
    });
    this.countLines(emptyTally());

    addScrapedGauge(
      registry,
      {
        name: 'mailtrail_dead_letters',
        help: 'Listed dead letters that have not been replayed, by the group that gave up on them.',
        labelNames: ['group'],
      },
      async () => {
        const counts = await letters.countWaiting();
        return Object.values(GROUPS).map((group) => [
          { group },
          counts.find((each) => each.group === group)?.count ?? 0,
        ]);
      },
    );
  }

  countLines(tally: LineTally): void {
    for (const outcome of OUTCOMES) this.lines.inc({ outcome }, tally[outcome]);
  }
}

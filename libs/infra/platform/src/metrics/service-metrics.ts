import type { Gaps } from '@mailtrail/stream';
import { Counter, type Registry } from 'prom-client';
import type { Lag } from '../lag/lag';
import type { Readiness } from '../readiness';
import { addScrapedGauge } from './scraped-gauge';

/** What every service reports about itself. */
export function addServiceMetrics(
  registry: Registry,
  readiness: Readiness,
  lag: Lag,
  gaps: Gaps,
): void {
  addScrapedGauge(
    registry,
    {
      name: 'mailtrail_ready',
      help: '1 for each check of /readyz that passes, and 0 for each that fails.',
      labelNames: ['check'],
    },
    async () =>
      Object.entries(await readiness()).map(([check, state]) => [
        { check },
        Number(state === 'ok'),
      ]),
  );

  for (const [field, help] of [
    ['lag_records', 'Records that a consumer group has not committed.'],
    ['lag_seconds', 'The age of the oldest record that a consumer group has not committed.'],
  ] as const) {
    addScrapedGauge(
      registry,
      { name: `mailtrail_consumer_${field}`, help, labelNames: ['group', 'topic', 'partition'] },
      async () =>
        (await lag.measure()).map(({ group, topic, partition, [field]: value }) => [
          { group, topic, partition },
          value,
        ]),
    );
  }
  addScrapedGauge(
    registry,
    {
      name: 'mailtrail_stream_gaps',
      help: 'Gaps in what a consumer group has read, which no one has acknowledged.',
      labelNames: ['group', 'topic', 'cause'],
    },
    async () => (await gaps.countOpen()).map(({ count, ...labels }) => [labels, count]),
  );
  addProcessMetrics(registry);
}

/** prom-client's default set samples the event loop all day, whether or not anyone scrapes. */
function addProcessMetrics(registry: Registry): void {
  new Counter({
    name: 'process_cpu_seconds_total',
    help: 'User and system CPU time.',
    registers: [registry],
    collect() {
      const { user, system } = process.cpuUsage();
      this.reset();
      this.inc((user + system) / 1e6);
    },
  });
  addScrapedGauge(
    registry,
    { name: 'process_resident_memory_bytes', help: 'Resident memory.' },
    () => [[{}, process.memoryUsage.rss()]],
  );
}

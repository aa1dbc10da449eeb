import { Gauge, type Registry } from 'prom-client';

type Sample<Label extends string> = [labels: Record<Label, string | number>, value: number];

/** A gauge that is measured at each scrape, and so costs nothing between them. */
export function addScrapedGauge<Label extends string>(
  registry: Registry,
  description: { name: string; help: string; labelNames?: Label[] },
  measure: () => Promise<Sample<Label>[]> | Sample<Label>[],
): void {
  new Gauge<Label>({
    ...description,
    registers: [registry],
    async collect() {
      const samples = await measure();
      this.reset();
      for (const [labels, value] of samples) this.set(labels, value);
    },
  });
}

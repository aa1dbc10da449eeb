import type { Registry } from 'prom-client';
import { shared } from '../shared';
import { within } from '../within';

/** Half of Prometheus's default timeout. */
const TIME_LIMIT = 5000;

/**
 * Gives the registry's text. A metric that cannot be had in time is left out and the rest is served,
 * since that is most wanted just when PostgreSQL or Kafka hangs.
 */
export function scraperOf(registry: Registry, timeLimit = TIME_LIMIT): () => Promise<string> {
  const readers = new Map<string, () => Promise<string>>();
  const read = (name: string): Promise<string | undefined> => {
    const reader = readers.get(name) ?? shared(() => registry.getSingleMetricAsString(name));
    readers.set(name, reader);
    return within(timeLimit, reader()).catch(() => undefined);
  };
  return async () => {
    const texts = await Promise.all(registry.getMetricsAsArray().map(({ name }) => read(name)));
    return `${texts.filter(Boolean).join('\n\n')}\n`;
  };
}

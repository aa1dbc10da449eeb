import { Gauge, Registry } from 'prom-client';
import { scraperOf } from './scraper';

test('a metric that hangs or fails is left out, and one that hangs is asked for once', async () => {
  const registry = new Registry();
  const hang = jest.fn(() => new Promise(() => undefined));
  const collectors = { hangs: hang, fails: () => Promise.reject(new Error('down')), well() {} };
  for (const [name, collect] of Object.entries(collectors)) {
    new Gauge({ name, help: name, registers: [registry], collect });
  }
  const scrape = scraperOf(registry, 20);

  const texts = [await scrape(), await scrape()];

  expect(texts).toEqual(Array(2).fill('# HELP well well\n# TYPE well gauge\nwell 0\n'));
  expect(hang).toHaveBeenCalledTimes(1);
});

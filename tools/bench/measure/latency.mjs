// From a log line handed to a Kafka producer to its webhook, at a quarter of the cluster's top speed.
import { setTimeout as sleep } from 'node:timers/promises';
import { PostfixLog } from '../log/postfix-log.mjs';
import { startCluster } from '../rig/deployment.mjs';
import { topSpeed } from '../rig/load.mjs';
import { startReceiver } from '../rig/receiver.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { percentile, until } from '../rig/timing.mjs';

const WARM_UP_SECONDS = 15;
const SECONDS = 45;
const TICK = 10;
/** The generator's notices and filter passes log `status=sent` too, with other words after it. */
const DELIVERED = / to=<([^>]+)>.* status=sent \(250 2\.0\.0 OK /;

export function measure() {
  return inScratch(async (scratch) => {
    const cluster = await startCluster(scratch);
    const top = await topSpeed(scratch, cluster);
    const linesPerSecond = top.lines / top.seconds / 4;

    const loggedAt = new Map();
    const waits = [];
    const { url } = await startReceiver(scratch, (response, body) => {
      const since = loggedAt.get(JSON.parse(body).data.recipient).shift();
      waits.push({ since, wait: performance.now() - since });
      response.writeHead(204).end();
    });
    await cluster.api.call('POST', '/v1/webhooks', { url, events: ['email.delivered'] });

    const log = new PostfixLog({ host: 'live', seed: 7 });
    const lines = [...log.lines(linesPerSecond * (WARM_UP_SECONDS + SECONDS))];
    const ship = cluster.shipper(log.host);
    const start = performance.now();
    for (let sent = 0; sent < lines.length; await sleep(TICK)) {
      const now = performance.now();
      const due = lines.slice(sent, Math.ceil(((now - start) * linesPerSecond) / 1000));
      for (const line of due) {
        const recipient = DELIVERED.exec(line)?.[1];
        if (recipient) loggedAt.set(recipient, [...(loggedAt.get(recipient) ?? []), now]);
      }
      ship(due);
      sent += due.length;
    }
    await until(() => waits.length >= log.truth.delivered, { limit: 120_000 });

    const counted = waits
      .filter(({ since }) => since > start + 1000 * WARM_UP_SECONDS)
      .map(({ wait }) => wait);
    heading(`Log line to webhook: ${counted.length} deliveries in ${SECONDS} seconds`);
    figure('events', top.rate / 4, 'a second');
    figure('median', percentile(counted, 0.5), 'ms');
    figure('p99', percentile(counted, 0.99), 'ms');
    figure('longest', percentile(counted, 1), 'ms');
  });
}

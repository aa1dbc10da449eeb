import webhooks from '../../../dist/libs/features/webhooks/src/index.js';
import { startReceiver } from './receiver.mjs';
import { until } from './timing.mjs';
import { meterCpu } from './usage.mjs';

/** An endpoint for one type of event, with a receiver of its own. */
export async function addEndpoint(scratch, api, type, answer) {
  const { url, times, close } = await startReceiver(scratch, answer);
  const { id } = await api.call('POST', '/v1/webhooks', { url, events: [type] });
  return { url, times, remove: () => api.call('DELETE', `/v1/webhooks/${id}`).then(close) };
}

/** Queues sample events as the webhooks service would, and gives the body of one. */
export async function queueDeliveries({ api, database }, type, count) {
  const { id } = await api.call('GET', '/v1/workspace');
  const messages = Array.from({ length: count }, () => webhooks.sampleMessage(type, id));
  await webhooks.enqueue(database, messages);
  return messages[0].body;
}

/** Times queued deliveries from the first request, as noted in `times`, to the last recorded answer. */
export async function drain(deployment, times, count) {
  const waiting = () =>
    deployment.database.query('SELECT FROM webhook_deliveries WHERE due_at IS NOT NULL LIMIT 1');

  const cpuUsed = meterCpu(deployment);
  await until(() => times.length >= count, { every: 10 });
  await until(async () => (await waiting()).length === 0, { every: 10 });
  return { rate: (1000 * count) / (performance.now() - times[0]), cpu: cpuUsed() };
}

import { api } from '@mailtrail/apps/api';
import { runServices } from '@mailtrail/platform';
import { ApiClient, eventually, TestRedis } from '@mailtrail/testing';
import { startStack } from '../support/stack';

let redis, stack, secondCopy;
beforeAll(async () => {
  redis = await TestRedis.start();
  stack = await startStack({ MAILTRAIL_REDIS_URL: redis.url, MAILTRAIL_RATE_LIMITS: 'read=3' });
  secondCopy = await runServices([api], stack);
});
afterAll(async () => {
  await secondCopy?.stop();
  await Promise.all([stack?.stop(), redis?.stop()]);
});

/** The statuses of a new workspace's requests, sent to the two copies in turn. */
async function alternate(count) {
  const first = (await stack.tenant()).api;
  const copies = [first, new ApiClient(secondCopy.url, first.key)];
  const statuses = [];
  for (let n = 0; n < count; n++)
    statuses.push((await copies[n % 2].call('GET', '/v1/workspace')).status);
  return statuses;
}

test('copies share a limit through Redis, keep answering without it, and share again when it is back', async () => {
  await eventually(async () => expect(await alternate(4)).toEqual([200, 200, 200, 429]));

  await redis.stop();
  expect(await alternate(7)).toEqual([200, 200, 200, 200, 200, 200, 429]);
  expect((await fetch(`${secondCopy.url}/readyz`)).status).toBe(200);

  await redis.resume();
  await eventually(async () => expect(await alternate(4)).toEqual([200, 200, 200, 429]));
});

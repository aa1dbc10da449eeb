import fs from 'node:fs';
import path from 'node:path';
import { freePort } from '@mailtrail/database';
import { Child, ROOT } from '@mailtrail/testing';
import { ALLOW_LOOPBACK, deliveries } from '../support/receivers';
import { startStack } from '../support/stack';

const EXAMPLE = path.join(ROOT, 'examples/webhook-receiver/receiver.mjs');

let stack, example;
beforeAll(async () => (stack = await startStack(ALLOW_LOOPBACK)));
afterAll(() => Promise.all([example?.stop(), stack.stop()]));

test('the docs show the example receiver as it is', () => {
  expect(fs.readFileSync(path.join(ROOT, 'docs/features/webhooks.md'), 'utf8')).toContain(
    fs.readFileSync(EXAMPLE, 'utf8'),
  );
});

test('the steps in the docs end in a verified event, and a forged one is refused', async () => {
  const tenant = await stack.tenant();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/`;
  const { id, secret } = await tenant.api.ok('POST', '/v1/webhooks', { url, events: ['*'] });
  example = new Child(process.execPath, [EXAMPLE], { env: { PORT: port, WEBHOOK_SECRET: secret } });
  await example.prints(/listening/);

  expect(await tenant.api.ok('POST', `/v1/webhooks/${id}/test`)).toMatchObject({
    status: 'delivered',
  });
  await example.prints(/whe_\w{26} email.delivered .*test@example.com/);
  await tenant.observe(...deliveries(tenant.id));
  await example.prints(/email.delivered .*user0@example.com/);
  expect((await fetch(url, { method: 'POST', body: '{"type":"email.bounced"}' })).status).toBe(400);
});

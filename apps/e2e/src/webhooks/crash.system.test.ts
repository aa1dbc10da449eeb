import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  exampleLines,
  exampleTruth,
  startDatabase,
  startMailtrail,
  WebhookReceiver,
} from '@mailtrail/testing';
import { ALLOW_LOOPBACK } from '../support/receivers';
import fc from 'fast-check';

const KEY = 'crash-test-key-0123456789';

let postgres, server, receiver;
beforeAll(async () => (postgres = await startDatabase()));
afterAll(async () => {
  await server.stop('SIGKILL');
  await Promise.all([receiver.stop(), postgres.stop()]);
});

test('killing the server at random loses no delivery, and a repeat has the same id', async () => {
  const port = String(await freePort());
  const api = new ApiClient(`http://127.0.0.1:${port}`, KEY);
  const start = () =>
    startMailtrail(['up', '--port', port], {
      ...ALLOW_LOOPBACK,
      MAILTRAIL_API_KEY: KEY,
      MAILTRAIL_DATABASE_URL: postgres.url,
      MAILTRAIL_SECRET_KEY: 'k'.repeat(32),
      MAILTRAIL_WEBHOOK_RETRY_DELAYS: '50ms,50ms,50ms,50ms,50ms',
      // The lease is then 90 seconds, so waiting for it would fail this test.
      MAILTRAIL_WEBHOOK_TIMEOUT: '60s',
    });

  // Each life ends on a request that is left unanswered, and so must come again.
  const lives = fc.sample(fc.noBias(fc.integer({ min: 1, max: 250 })), 4);
  const acknowledged = new Map();
  let requestsLeft = lives[0];
  receiver = await WebhookReceiver.start(({ id, body, attempt }) => {
    if (--requestsLeft === 0) server.process.kill('SIGKILL');
    if (requestsLeft <= 0) return undefined;
    if (attempt === 1 && id.endsWith('0')) return 500;
    acknowledged.set(id, body);
    return 204;
  });

  server = start();
  await api.ready();
  const events = ['email.accepted', 'email.delivered', 'email.bounced', 'email.rejected'];
  await receiver.subscribe(api, { events });
  await api.ok('POST', '/v1/ingest?timezone=UTC&year=2026', exampleLines().join('\n'));
  for (const life of [...lives.slice(1), Infinity]) {
    await server.exited;
    server = start();
    requestsLeft = life;
  }

  const total = 2 * exampleTruth().length;
  await eventually(() => expect(acknowledged.size).toBe(total));
  expect(receiver.requests.length).toBeGreaterThan(total);
  expect(receiver.events()).toHaveLength(total);
  expect(new Set(receiver.requests.map(({ body }) => body)).size).toBe(total);
  expect(await server.stop()).toBe(0);
});

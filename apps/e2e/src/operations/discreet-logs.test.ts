// The built command at its most talkative, with a mark in every secret and in all the data.
import { freePort } from '@mailtrail/database';
import {
  ApiClient,
  eventually,
  sent,
  startDatabase,
  startMailtrail,
  WebhookReceiver,
} from '@mailtrail/testing';
import { letter, MESSAGES } from '../support/sending';

const MARK = 'hush';

let postgres, server, receiver;
afterAll(async () => {
  await server?.stop('SIGKILL');
  await Promise.all([postgres?.stop(), receiver?.stop()]);
});

test('whatever fails, the log holds no secret and nothing of a record or a mail', async () => {
  [postgres, receiver] = await Promise.all([startDatabase(), WebhookReceiver.start(() => 500)]);
  const nowhere = `user:${MARK}@127.0.0.1:${await freePort()}`;
  const key = `${MARK}-key-of-enough-length`;
  server = startMailtrail(['up', '--port', '0'], {
    MAILTRAIL_LOG_LEVEL: 'debug',
    MAILTRAIL_API_KEY: key,
    MAILTRAIL_SECRET_KEY: MARK.repeat(8),
    MAILTRAIL_DATABASE_URL: postgres.url,
    MAILTRAIL_SMTP_URL: `smtp://${nowhere}`,
    MAILTRAIL_REDIS_URL: `redis://${nowhere}`,
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
  });
  const [, url] = await server.prints(/running at (\S+)/);
  const api = new ApiClient(url, key);
  await receiver.subscribe(api, { url: `${receiver.url}?token=${MARK}` });

  await api.ingest([sent('ABCDEF', `${MARK}@example.com`), `a line that is ${MARK}`]);
  const event = JSON.stringify({ RecordType: 'Delivery', MessageID: 'a', Recipient: MARK });
  await api.ok('POST', '/v1/ingest?format=postmark', `${event}\n{"a": ${MARK}}\n`);
  await api.ok('POST', MESSAGES, letter({ to: [`${MARK}@example.com`], text: MARK }));
  await api.call('GET', `/t/click?m=${MARK}`);
  await new ApiClient(url, `${key}-wrong`).call('GET', MESSAGES);

  const secret = MARK.repeat(4);
  const source = await api.ok('POST', '/v1/sources', { format: 'postmark', secret });
  const refused = await api.call('POST', `/v1/sources/${source.id}/events`, `${MARK} text`, {
    authorization: `Basic ${btoa(`user:${secret}`)}`,
  });
  expect(refused.body.error.message).toContain(MARK);

  // A database error that quotes the value, as a bug would bring about.
  await postgres.database.query(
    `ALTER TABLE webhook_endpoints ADD CHECK (description::int > 0) NOT VALID`,
  );
  const broken = { url: receiver.url, events: ['*'], description: MARK };
  expect((await api.call('POST', '/v1/webhooks', broken)).status).toBe(500);

  await eventually(() => {
    for (const trouble of ['Redis', 'the relay', 'dead letter', 'a source', 'invalid input']) {
      expect(server.stderr).toContain(trouble);
    }
    expect(receiver.requests.length).toBeGreaterThan(0);
  });
  const secrets = [MARK, receiver.secret, new URL(postgres.url).password].filter(Boolean);
  const shown = server.stdout + server.stderr + (await api.get('/metrics'));
  expect(shown.split('\n').filter((line) => secrets.some((s) => line.includes(s)))).toEqual([]);
});

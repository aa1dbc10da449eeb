import { GROUPS, TOPICS } from '@mailtrail/events';
import { eventually, sent, submitted, syslog, WebhookReceiver } from '@mailtrail/testing';
import { Registry } from 'prom-client';
import { dashboardQueries, readProjectFile } from '../support/deploy-files';
import { startStack } from '../support/stack';

let stack, api, receiver;
beforeAll(async () => {
  stack = await startStack({
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_RAW_TOPICS: '[{"topic": "maillog-eu"}]',
  });
  ({ api } = await stack.tenant());
  receiver = await (await WebhookReceiver.start()).subscribe(api);
  await api.ingest([
    ...submitted('ABCDEF'),
    sent('ABCDEF', 'ann@example.com'),
    syslog('dovecot', 'hello'),
    'rubbish',
  ]);
  await eventually(() => expect(receiver.events('email.delivered')).toHaveLength(1));
});
afterAll(() => Promise.all([stack.stop(), receiver.stop()]));

/** Each series with its value. */
async function scrape() {
  const samples = (await api.get('/metrics')).matchAll(/^([a-z].*) (\S+)$/gm);
  return Object.fromEntries([...samples].map(([, series, value]) => [series, Number(value)]));
}

test('lines, dead letters and requests are counted, and no id gets into a label', async () => {
  await api.call('GET', '/v1/email/messages/em_private');
  await api.call('GET', '/private');

  await eventually(async () =>
    expect(await scrape()).toMatchObject({
      'mailtrail_lines_total{outcome="ignored"}': 1,
      'mailtrail_lines_total{outcome="not_understood"}': 1,
      'mailtrail_dead_letters{group="mailtrail-ingest"}': 1,
      'mailtrail_records_total{group="mailtrail-projector",outcome="dead_letter"}': 0,
      'mailtrail_http_requests_total{route="GET /v1/email/messages/:id",status="404"}': 1,
      'mailtrail_ready{check="database"}': 1,
    }),
  );
  expect(await api.get('/metrics')).not.toContain('private');
});

test("latency counts from the raw record's time, to the stored event and to the webhook", async () => {
  const slow = (metrics, stage) =>
    metrics[`mailtrail_end_to_end_seconds_bucket{le="1800",stage="${stage}"}`] -
    metrics[`mailtrail_end_to_end_seconds_bucket{le="300",stage="${stage}"}`];
  const backdate = (time) =>
    stack.database.query(`ALTER TABLE log_batches ALTER published_at SET DEFAULT ${time}`);

  await backdate(`now() - interval '10 minutes'`);
  await api.ingest([...submitted('FEDCBA'), sent('FEDCBA', 'bo@example.com')]);
  await backdate('now()');

  await eventually(async () => {
    const metrics = await scrape();
    expect(slow(metrics, 'stored')).toBe(1);
    expect(slow(metrics, 'webhook')).toBeGreaterThan(0);
  });
});

test('lag is given for every group that runs, and grows with the oldest record that waits', async () => {
  const { checks } = await api.get('/readyz');
  const lagOf = async (topic) =>
    (await api.get('/v1/operator/lag')).data.filter((lag) => lag.topic === topic);
  const { data } = await api.get('/v1/operator/lag');
  expect(new Set(['database', 'log', ...data.map(({ group }) => group)])).toEqual(
    new Set(Object.keys(checks)),
  );

  await stack.database.transaction(async (sql) => {
    await sql.query('LOCK line_counts');
    const record = { value: Buffer.from(syslog('dovecot', 'hello')) };
    await stack.stream.publish('maillog-eu', [record, record]);
    await stack.database.query(
      `UPDATE log_batches SET published_at = now() - interval '1 hour' WHERE topic = 'maillog-eu'`,
    );

    const [lag] = await lagOf('maillog-eu');
    expect(lag).toMatchObject({
      group: GROUPS.ingest,
      next_offset: 0,
      end_offset: 2,
      lag_records: 2,
    });
    expect(Math.floor(lag.lag_seconds / 3600)).toBe(1);
    expect(await lagOf(TOPICS.raw)).toMatchObject([{ lag_records: 0, lag_seconds: 0 }]);
  });

  await eventually(async () =>
    expect(await lagOf('maillog-eu')).toMatchObject([{ next_offset: 2, lag_seconds: 0 }]),
  );
});

test('every metric and label that the alerts and the dashboard name exists', () => {
  const labelsOf = new Map(
    stack.running.app
      .get(Registry)
      .getMetricsAsArray()
      .map(({ name, labelNames }) => [name, labelNames]),
  );
  const rules = readProjectFile('deploy/prometheus/alerts.yml').split('- alert:').slice(1);
  const all = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

  for (const query of [...rules, ...dashboardQueries()]) {
    const metrics = all(query, /\b((?:mailtrail|process)_\w+?)(?:_bucket)?\b/g);
    const labels = [
      ...all(query, /(\w+)=~?"/g),
      ...all(query, /by \((.*?)\)/g).flatMap((list) => list.split(', ')),
    ];
    const known = ['job', 'service', 'le', ...metrics.flatMap((name) => labelsOf.get(name))];
    expect([...labelsOf.keys()]).toEqual(expect.arrayContaining(metrics));
    expect(known).toEqual(expect.arrayContaining(labels));
  }
  const documented = all(
    readProjectFile('docs/operate/monitoring.md'),
    /^\| `((?:mailtrail|process)_\w+)`/gm,
  );
  expect(documented.sort()).toEqual([...labelsOf.keys()].sort());
});

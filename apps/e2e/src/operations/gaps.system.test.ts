// Records that Kafka deletes unread, as an operator meets them.
import { GROUPS, TOPICS } from '@mailtrail/events';
import { eventually, KAFKA_START_LIMIT, runMailtrail, sent, submitted } from '@mailtrail/testing';
import { accessibilityFaults, launchChromium, openTab, overflows } from '../support/browser';
import { Cluster } from '../support/cluster';

const GAPS = '/v1/operator/gaps';

let cluster, browser, server, api;
let messages = 0;

beforeAll(async () => {
  [cluster, browser] = await Promise.all([Cluster.start(), launchChromium()]);
  cluster.env.MAILTRAIL_KAFKA_PARTITIONS = '1';
  [{ child: server, api }] = await cluster.serve('api');
}, KAFKA_START_LIMIT);
afterAll(() => Promise.all([browser?.close(), cluster?.stop()]));

const command = (...args) => runMailtrail(['gaps', ...args], { env: cluster.env });
const metrics = async () => (await api.get('/metrics')).match(/^mailtrail_stream_gaps.*/gm);

/** Has Kafka delete a message's lines, while no `ingest` runs. Gives how many they were. */
async function lose() {
  const id = `ABCDE${++messages}`;
  const lines = [...submitted(id), sent(id, 'ann@example.com')];
  await cluster.kafka.kcat(['-P', '-t', TOPICS.raw, '-k', 'mx'], lines.join('\n'));
  await cluster.kafka.expire(TOPICS.raw);
  return lines.length;
}

const openGaps = () =>
  eventually(async () => {
    const open = await api.all(`${GAPS}?acknowledged=false`);
    expect(open).not.toEqual([]);
    return open;
  });

test('a gap shows everywhere while its consumer is down, and stays until it is acknowledged', async () => {
  const [{ child: stopped }] = await cluster.serve('ingest');
  await stopped.stop();

  const records = await lose();

  const [gap] = await openGaps();
  expect(gap).toMatchObject({
    group: GROUPS.ingest,
    topic: TOPICS.raw,
    partition: 0,
    cause: 'expired',
    from_offset: 0,
    to_offset: records,
    records,
  });
  await server.prints(/"level":"error".*"cause":"expired".*a gap in the stream/);
  expect(await metrics()).toEqual([expect.stringMatching(/mailtrail-ingest.*"expired".* 1$/)]);
  expect((await command()).stdout).toMatch(new RegExp(`${gap.id} .* mta.raw/0 .* expired`));

  const [{ child: restarted }] = await cluster.serve('ingest');
  await restarted.stop();
  expect(await api.all(GAPS)).toEqual([gap]);

  expect((await command('acknowledge', gap.id)).stdout).toBe('Acknowledged 1 gap.\n');
  expect(await api.ok('POST', `${GAPS}/${gap.id}/acknowledge`)).toEqual({ acknowledged: 0 });
  expect([await metrics(), await api.all(`${GAPS}?acknowledged=false`)]).toEqual([null, []]);
});

test('the console tells of a later gap on every page, until it is acknowledged there', async () => {
  await lose();
  await openGaps();
  const { page, complaints } = await openTab(browser, api.url);
  const link = page.getByRole('link', { name: 'See the gaps' });

  await page.goto(`/messages#key=${api.key}`);
  await link.click();
  await page.getByText('Kafka deleted records before the group had read them.').waitFor();
  for (const width of [1280, 390]) {
    await page.setViewportSize({ width, height: 900 });
    expect([await accessibilityFaults(page), await overflows(page)]).toEqual([[], []]);
  }
  await page.getByRole('button', { name: 'Acknowledge', exact: true }).click();

  await link.waitFor({ state: 'detached' });
  expect([await api.all(`${GAPS}?acknowledged=false`), complaints]).toEqual([[], []]);
});

test('a gap says since when records are missing', async () => {
  const [{ child }] = await cluster.serve('ingest');
  const before = new Date().toISOString();
  await api.ok('POST', '/v1/ingest', submitted('FFFFF1').join('\n'));
  await eventually(async () =>
    expect(await api.get('/v1/ingest/progress')).not.toMatchObject({ waiting_for: 'ingest' }),
  );
  await child.stop();
  const between = new Date().toISOString();

  await lose();

  const [{ missed_since }] = await openGaps();
  expect([before, missed_since, between].sort()).toEqual([before, missed_since, between]);
});

test('a gap that does not exist is refused by name', async () => {
  const id = `gap_${'0'.repeat(26)}`;

  expect((await api.call('POST', `${GAPS}/${id}/acknowledge`)).status).toBe(404);
  expect(await command('acknowledge', id)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`there is no gap ${id}`),
  });
});

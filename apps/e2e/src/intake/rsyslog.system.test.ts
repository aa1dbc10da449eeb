// A real rsyslog with the shipped configuration, into real Kafka, and out through the API.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { freePort } from '@mailtrail/database';
import {
  Child,
  eventually,
  exampleLines,
  eximLine,
  KAFKA_START_LIMIT,
  removeFolder,
  ROOT,
  temporaryFolder,
} from '@mailtrail/testing';
import { Cluster } from '../support/cluster';
import { outcomesIn, trueOutcomes } from '../support/outcomes';

const SNAPPY = 2;
let folder, cluster, kafka, rsyslog, port, api;

/** The system's part of the configuration is replaced by a port and a folder of the test's own. */
function startRsyslog() {
  const shipped = fs
    .readFileSync(path.join(ROOT, 'deploy/shippers/rsyslog.conf'), 'utf8')
    .replace('kafka.example.com:9092', kafka.address)
    .replace('/var/spool/rsyslog', folder);
  const config = path.join(folder, 'rsyslog.conf');
  fs.writeFileSync(
    config,
    `global(workDirectory="${folder}")
     module(load="imtcp")
     input(type="imtcp" address="127.0.0.1" port="${port}")
     ${shipped}`,
  );
  return new Child('/usr/sbin/rsyslogd', ['-n', '-f', config, '-i', path.join(folder, 'pid')]);
}

async function log(lines) {
  const socket = await eventually(async () => {
    const attempt = net.connect(port, '127.0.0.1');
    await once(attempt, 'connect');
    return attempt;
  });
  await once(socket.end(lines.map((line) => `${line}\n`).join('')), 'close');
}

beforeAll(async () => {
  folder = temporaryFolder();
  [cluster, port] = await Promise.all([Cluster.start(), freePort()]);
  ({ kafka } = cluster);
  // Its records bear the log's own times, and the broker would soon delete them as old.
  cluster.env.MAILTRAIL_KAFKA_RETENTION = '3650d';
  ({ api } = await cluster.run('up', '--data-dir', folder));
  rsyslog = startRsyslog();
}, KAFKA_START_LIMIT);

afterAll(async () => {
  await rsyslog?.stop('SIGKILL');
  await cluster?.stop();
  removeFolder(folder);
});

test("Postfix's log ends as the true timelines, keyed by host and packed with snappy", async () => {
  // rsyslog would give these the current year, and Kafka refuses a record that is dated in the future.
  const dated = (line) => new Date(`2026 ${line.slice(0, 15)} UTC`).toISOString() + line.slice(15);
  const lines = exampleLines().map(dated);
  await log(['<30>Jun 10 12:00:00 web cron[1]: not mail', ...lines.map((line) => `<22>${line}`)]);

  await eventually(async () => {
    const { used, ignored, not_understood } = await api.ok('GET', '/v1/ingest/lines');
    expect({ read: used + ignored, not_understood }).toEqual({
      read: lines.length,
      not_understood: 0,
    });
  });
  await api.settled();

  expect(await outcomesIn(api)).toEqual(trueOutcomes());
  const places = await kafka.kcat(['-C', '-t', 'mta.raw', '-e', '-q', '-f', '%k %p\n']);
  expect([...new Set(places.trim().split('\n'))]).toEqual([expect.stringMatching(/^mta1 \d+$/)]);
  expect(kafka.codecsOf('mta.raw')).toContain(SNAPPY);
});

test("Exim's lines from another host are not taken for Postfix's", async () => {
  const lines = [
    '<= news@shop.example U=app P=local S=900 T="Hello"',
    '=> eximuser@example.com R=r T=t',
  ];
  await log(lines.map((text) => `<22>2026-12-21T12:00:00Z mta2 exim[7]: ${eximLine(text)}`));

  await eventually(async () =>
    expect(await api.all('/v1/email/messages?to=eximuser@example.com')).toMatchObject([
      { subject: 'Hello', status: 'delivered' },
    ]),
  );
});

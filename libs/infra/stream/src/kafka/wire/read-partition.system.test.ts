// Topics are generated with Kafka's Java client, compacted by the broker, and read by kcat and by us.
import {
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  startDatabase,
  TestKafka,
} from '@mailtrail/testing';
import fc from 'fast-check';
import { ConfigResourceTypes } from 'kafkajs';
import { KafkaStream } from '../kafka-stream';
import { AT, IS } from './batch-layout';

const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];
const SETTINGS = [
  'transaction.state.log.replication.factor=1',
  'transaction.state.log.min.isr=1',
  'transaction.state.log.num.partitions=1',
  'log.cleaner.backoff.ms=100',
];
const SEGMENT_BYTES = 400;
/** A segment holds a few batches, and all but the last segment are compacted at once. */
const COMPACTING = {
  'cleanup.policy': 'compact',
  'internal.segment.bytes': `${SEGMENT_BYTES}`,
  'segment.index.bytes': '1024',
  'min.cleanable.dirty.ratio': '0',
  'delete.retention.ms': '0',
};

const send = (producer, topic) => `${producer} send ${topic} last=${producer}`;
const ended = (producer, topic, end) => [
  `${producer} begin`,
  send(producer, topic),
  `${producer} ${end}`,
];
/** Compaction keeps the first batch, empty, for being its producer's last. The next fills a segment. */
const emptiedBatch = (topic, key) => [
  `zstd-${key} send ${topic} ${key}=old`,
  `none send ${topic} ${key}=${'x'.repeat(SEGMENT_BYTES - 100)}`,
];
/** A topic is named after how it ends. */
const ENDINGS = {
  commit: (topic) => ended('gzip.a', topic, 'commit'),
  abort: (topic) => [send('none', topic), ...ended('gzip.a', topic, 'abort')],
  'nested-aborts': (topic) => [
    'lz4.a begin',
    send('lz4.a', topic),
    ...ended('zstd.a', topic, 'abort'),
    send('none', topic),
    'lz4.a abort',
  ],
  'open-transaction': (topic) => [
    ...ended('gzip.a', topic, 'abort'),
    'none.open begin',
    send('none.open', topic),
    send('none', topic),
  ],
};
const TOPICS = Object.keys(ENDINGS);

const steps = fc.array(
  fc.record({
    codec: fc.constantFrom(...CODECS),
    action: fc.constantFrom('plain', 'send', 'send', 'send', 'commit', 'abort'),
    records: fc.array(fc.tuple(fc.nat(25), fc.option(fc.nat())), { minLength: 1, maxLength: 4 }),
  }),
  { minLength: 50, maxLength: 50 },
);

/** Five producers' transactions overlap at random, among plain batches. All have ended at the end. */
function script(topic, generated) {
  const open = new Set();
  const lines = generated.flatMap(({ codec, action, records }) => {
    const pairs = records.map(([key, value]) => `k${key}${value === null ? '' : `=${value}`}`);
    const [producer, batch] = [`${codec}.a`, `send ${topic} ${pairs.join(' ')}`];
    if (action === 'plain') return `${codec} ${batch}`;
    if (action !== 'send') return open.delete(producer) ? `${producer} ${action}` : [];
    const begin = open.has(producer) ? [] : [`${producer} begin`];
    open.add(producer);
    return [...begin, `${producer} ${batch}`];
  });
  return [...lines, ...[...open].map((producer) => `${producer} abort`)];
}

let kafka, postgres, stream;

const has = (bit, batch) => (batch.readInt16BE(AT.attributes) & bit) !== 0;
const entriesOf = (config) => Object.entries(config).map(([name, value]) => ({ name, value }));

beforeAll(async () => {
  [kafka, postgres] = await Promise.all([
    TestKafka.start(SETTINGS.flatMap((setting) => ['--set', setting])),
    startDatabase(),
  ]);
  const generated = fc.sample(steps, 2 * TOPICS.length);
  const play = (around) =>
    kafka.transact(TOPICS.flatMap((topic) => around(topic, script(topic, generated.pop()))));

  const topics = TOPICS.map((topic) => ({ topic, configEntries: entriesOf(COMPACTING) }));
  await kafka.administer((admin) => admin.createTopics({ waitForLeaders: false, topics }));
  await play((topic, traffic) => [
    ...emptiedBatch(topic, 'first'),
    ...traffic,
    ...emptiedBatch(topic, 'second'),
    send('none', topic),
  ]);
  await eventually(() => {
    for (const topic of TOPICS) {
      const segments = kafka.segmentsOf(topic);
      const second = segments
        .flat()
        .filter((batch) => !has(IS.control, batch))
        .at(-3);
      const counts = [segments[0].at(-1), second].map((each) => each.readInt32BE(AT.recordCount));
      expect(counts).toEqual([0, 0]);
    }
  });
  const configEntries = entriesOf({ 'cleanup.policy': 'delete' });
  const resources = TOPICS.map((name) => ({
    type: ConfigResourceTypes.TOPIC,
    name,
    configEntries,
  }));
  await kafka.administer((admin) => admin.alterConfigs({ resources }));
  await play((topic, traffic) => [...traffic, ...ENDINGS[topic](topic)]);

  const options = { brokers: [kafka.address], prefix: '', topics: TOPICS };
  stream = await KafkaStream.open(options, postgres.database, recordingLogger());
}, KAFKA_START_LIMIT);
afterAll(async () => {
  await stream?.close();
  await Promise.all([kafka?.stop(), postgres?.stop()]);
});

const plain = ({ offset, timestamp, key, value }) => [offset, timestamp, `${key}=${value}`];

describe.each(TOPICS)('a compacted topic with transactions that ends in %s', (topic) => {
  let expected, end;
  beforeAll(async () => {
    // A marker is written after its producer has had its answer.
    await eventually(async () => {
      const batches = kafka.segmentsOf(topic).flat();
      const last = batches.findLast(
        (batch) => has(IS.transactional, batch) && !has(IS.control, batch),
      );
      const offsetOf = (batch) => Number(batch.readBigInt64BE(AT.baseOffset));
      [{ end }] = await stream.positions(topic, topic);
      expect(end).toBe(
        topic === 'open-transaction' ? offsetOf(last) : offsetOf(batches.at(-1)) + 1,
      );
    });
    const printed = await kafka.kcat(['-C', '-t', topic, '-e', '-q', '-f', '[%o,%T,"%k=%s"],']);
    expected = JSON.parse(`[${printed.slice(0, -1)}]`);
  });

  test('is consumed as kcat reads it, and leaves no lag and no gap', async () => {
    const seen = [];
    const handle = async (records) => void seen.push(...records.map(plain));
    const consumer = stream.consume({ group: topic, topics: [topic], handle });

    await eventually(async () =>
      expect(await stream.committedPositions(topic, topic)).toMatchObject([{ next: end, end }]),
    ).finally(() => consumer.stop());

    expect(expected.length).toBeGreaterThan(10);
    expect(seen).toEqual(expected);
    expect(await postgres.database.query('TABLE stream_gaps')).toEqual([]);
  });

  test('gives from every offset the records that kcat has next, and their time', async () => {
    for (let offset = 0; offset <= end; offset++) {
      const rest = expected.filter(([at]) => at >= offset);

      const read = (await stream.read(topic, 0, offset)).map(plain);

      expect(read).toEqual(rest.slice(0, Math.max(read.length, 1)));
      expect(await stream.timeAt(topic, 0, offset)).toBe(rest[0]?.[1]);
    }
  });
});

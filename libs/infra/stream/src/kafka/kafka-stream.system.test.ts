import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import {
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  removeFolder,
  startDatabase,
  temporaryFolder,
  TestKafka,
} from '@mailtrail/testing';
import { Kafka, logLevel } from 'kafkajs';
import { MAX_RECORD_BYTES } from '../stream';
import { CONTRACT_TOPICS, describeStreamContract } from '../stream.contract';
import { MAX_UNPACKED_BYTES } from './codecs';
import { KafkaStream } from './kafka-stream';
import { AT } from './wire/batch-layout';

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];

let kafka, postgres, options, stream;
beforeAll(async () => {
  [kafka, postgres] = await Promise.all([TestKafka.start(), startDatabase()]);
  const topics = [
    ...CONTRACT_TOPICS,
    ...CODECS,
    ...CODECS.map((codec) => `${codec}-bomb`),
    ...CODECS.map((codec) => `${codec}-by-us`),
    'many-bombs',
    'keys',
    'outage',
    'mta.raw',
  ];
  options = {
    brokers: [kafka.address],
    prefix: 'test.',
    topics,
    partitions: 3,
    retention: 3_600_000,
  };
  stream = new KafkaStream(options, postgres.database, recordingLogger());
  await stream.ping();
}, KAFKA_START_LIMIT);
afterAll(async () => {
  await stream?.close();
  await kafka?.stop();
  await postgres?.stop();
});

describeStreamContract(() => stream);

function collect(topic) {
  const seen = [];
  const handle = async (records) => void seen.push(...records.map(({ value }) => value.toString()));
  return { seen, consumer: stream.consume({ group: topic, topics: [topic], handle }) };
}

test.each(
  CODECS.flatMap((codec) => [
    [codec, 'librdkafka'],
    [codec, 'Java'],
  ]),
)('batches that are compressed with %s by %s are read', async (codec, client) => {
  const lines = Array.from(
    { length: 3000 },
    (_, index) => `${client} wrote the line with the number ${index}`,
  );
  const input = lines.map((line) => `mx\t${line}\n`).join('');

  if (client === 'Java') await kafka.produceWithJava(codec, codec, input);
  else await kafka.kcat(['-P', '-t', codec, '-z', codec, '-K', '\t'], input);
  const { seen, consumer } = collect(codec);

  await eventually(() => expect(seen).toEqual(lines)).finally(() => consumer.stop());
});

/** Text that packs well, and the largest record, which does not pack at all. */
function packable() {
  const lines = Array.from({ length: 3000 }, (_, index) => `${index} ${'is a line '.repeat(100)}`);
  const large = randomBytes(MAX_RECORD_BYTES)
    .toString('base64')
    .slice(0, MAX_RECORD_BYTES - 100);
  return [...lines, large];
}

/** As the first batch in the broker's files has it. */
function storedCodecOf(topic) {
  const [segment] = fs
    .readdirSync(kafka.folder, { recursive: true })
    .filter((file) => new RegExp(`(?:^|/)${topic}-\\d+/0+\\.log$`).test(file))
    .map((file) => fs.readFileSync(`${kafka.folder}/${file}`))
    .filter(({ length }) => length > 0);
  return ['none', ...CODECS][segment.readInt16BE(AT.attributes) & 7];
}

async function expectReadable(publisher, topic) {
  const values = packable();
  await publisher.publish(
    topic,
    values.map((text) => ({ key: 'key', value: Buffer.from(text) })),
  );

  const { seen, consumer } = collect(topic);
  await eventually(() => expect(seen).toHaveLength(values.length)).finally(() => consumer.stop());
  const printed = await kafka.kcat(['-C', '-t', topic, '-e', '-q', '-X', 'check.crcs=true']);
  expect([seen.join('\n') === values.join('\n'), printed === `${values.join('\n')}\n`]).toEqual([
    true,
    true,
  ]);
}

test.each(['gzip', 'snappy', 'lz4'])(
  'what we compress with %s is stored so, and read by us and by kcat',
  async (compression) => {
    const topic = `${compression}-by-us`;
    const publisher = new KafkaStream(
      { ...options, compression },
      postgres.database,
      recordingLogger(),
    );

    await expectReadable(publisher, topic).finally(() => publisher.close());

    expect(storedCodecOf(topic)).toBe(compression);
  },
);

test.each([...CODECS.map((codec) => [codec, 'none']), ['zstd', 'lz4']])(
  'a topic that the broker compresses with %s takes compression %s, and is read by us and by kcat',
  async (codec, compression) => {
    const topic = `${codec}-from-${compression}`;
    const admin = new Kafka({ brokers: [kafka.address], logLevel: logLevel.NOTHING }).admin();
    const configEntries = [{ name: 'compression.type', value: codec }];
    await admin
      .createTopics({ waitForLeaders: false, topics: [{ topic, configEntries }] })
      .finally(() => admin.disconnect());
    const publisher = new KafkaStream(
      { ...options, compression },
      postgres.database,
      recordingLogger(),
    );
    await eventually(() => publisher.positions('', topic));

    await expectReadable(publisher, topic).finally(() => publisher.close());

    expect(storedCodecOf(topic)).toBe(codec);
  },
);

test('a key goes to the partition that other clients give it', async () => {
  const keys = Array.from({ length: 300 }, (_, index) => `${'kü€'.repeat(index % 7)}${index}`);
  await stream.publish(
    'keys',
    keys.map((key) => ({ key, value: Buffer.from('ours') })),
  );
  await kafka.kcat(
    ['-P', '-t', 'keys', '-K', '\t', '-X', 'partitioner=murmur2'],
    keys.map((key) => `${key}\ttheirs\n`).join(''),
  );

  const lines = (await kafka.kcat(['-C', '-t', 'keys', '-e', '-q', '-f', '%k %p\n']))
    .trim()
    .split('\n');

  expect([lines.length, new Set(lines).size]).toEqual([2 * keys.length, keys.length]);
});

/** A batch for each value. They go as files, since kcat is slow to find the end of a long line. */
async function produceLarge(topic, codec, values) {
  const folder = temporaryFolder();
  const files = values.map((_, index) => `${folder}/${index}`);
  for (const [index, file] of files.entries()) fs.writeFileSync(file, values[index]);
  const limits = ['-X', 'message.max.bytes=100000000', '-X', 'batch.num.messages=1'];
  await kafka.kcat(['-P', '-t', topic, '-z', codec, '-p', '0', ...limits, ...files]);
  removeFolder(folder);
}

// Snappy packs at best 21 to 1, so its bomb would not get past a broker's limit of 1 MB.
test.each(['gzip', 'lz4', 'zstd'])(
  'a %s batch that unpacks to too much is handed over packed, and its partition moves on',
  async (codec) => {
    const topic = `${codec}-bomb`;
    await produceLarge(topic, codec, ['before', 'x'.repeat(MAX_UNPACKED_BYTES + 1), 'after']);
    const seen = [];
    const handle = async (records) => void seen.push(...records);
    const consumer = stream.consume({ group: topic, topics: [topic], handle });

    await eventually(() => expect(seen).toHaveLength(3)).finally(() => consumer.stop());

    expect(seen.map(({ offset, value, unreadable }) => [offset, unreadable ?? `${value}`])).toEqual(
      [
        [0, 'before'],
        [1, 'cannot read a batch of records: it unpacks to more than 32 MB'],
        [2, 'after'],
      ],
    );
    expect(seen[1].value.length).toBeLessThan(MAX_RECORD_BYTES);
  },
);

test('batches that together unpack to too much are read a few at a time', async () => {
  await produceLarge('many-bombs', 'zstd', Array(5).fill('x'.repeat(25_000_000)));
  const counts = [];
  const handle = async (records) => void counts.push(records.length);
  const consumer = stream.consume({ group: 'many-bombs', topics: ['many-bombs'], handle });

  await eventually(() => expect(counts).toEqual([3, 2])).finally(() => consumer.stop());
});

test("the prefix goes on Mailtrail's own topics only", async () => {
  const topics = await kafka.kcat(['-L']);

  expect(topics).toContain('"test.mta.raw"');
  expect(topics).toContain('"outage"');
});

test('nothing is lost when a partition moves to a broker that has taken its share of a publish', async () => {
  const [topic, second] = ['moving', await kafka.addBroker()];
  const on = (...brokers) => brokers.map((id, partition) => ({ partition, replicas: [id] }));
  const numbers = Array.from({ length: 40 }, (_, index) => `${index}`);
  const publish = (texts) =>
    stream.publish(
      topic,
      texts.map((text) => ({ key: text, value: Buffer.from(text) })),
    );
  let reader;
  try {
    await kafka.administer(async (admin) => {
      const topics = [{ topic, replicaAssignment: on(1, 2) }];
      await admin.createTopics({ waitForLeaders: false, topics });
      reader = collect(topic);
      await eventually(() => publish(numbers.slice(0, 20)));
      await admin.alterPartitionReassignments({
        topics: [{ topic, partitionAssignment: on(1, 1) }],
      });
      await eventually(async () => {
        const [{ partitions }] = (await admin.fetchTopicMetadata({ topics: [topic] })).topics;
        expect(partitions.map(({ leader }) => leader)).toEqual([1, 1]);
      });
    });

    await publish(numbers.slice(20));

    await eventually(() => expect(new Set(reader.seen)).toEqual(new Set(numbers)));
  } finally {
    await reader?.consumer.stop();
    await second.crash('SIGTERM').then(() => second.stop());
  }
});

test('a partition that has no leader keeps no one from the other topics', async () => {
  const [topic, second] = ['stranded', await kafka.addBroker()];
  const both = { ...options, topics: [topic, 'beside'] };
  const own = new KafkaStream(both, postgres.database, recordingLogger());
  const seen = [];
  let consumer;
  try {
    const topics = [{ topic, replicaAssignment: [{ partition: 0, replicas: [2] }] }];
    await kafka.administer((admin) => admin.createTopics({ waitForLeaders: false, topics }));
    await eventually(() => own.positions(topic, topic));
    await second.crash('SIGTERM');
    await eventually(() => expect(own.positions(topic, topic)).rejects.toThrow(/no leader/));

    await own.ping();
    await own.publish('beside', [{ key: 'mx', value: Buffer.from('read') }]);
    const handle = async (records) => void seen.push(...records.map(({ value }) => `${value}`));
    consumer = own.consume({ group: 'beside', topics: ['beside'], handle });

    await eventually(() => expect(seen).toEqual(['read']));
  } finally {
    await consumer?.stop();
    await Promise.all([own.close(), second.resume()]);
    await eventually(() => kafka.administer((admin) => admin.deleteTopics({ topics: [topic] })));
    await second.crash('SIGTERM').then(() => second.stop());
  }
});

test('a broker that is down is an outage, and its consumers carry on when it is back', async () => {
  const record = (text) => [{ key: 'mx', value: Buffer.from(text) }];
  const { seen, consumer } = collect('outage');
  await stream.publish('outage', record('before'));
  await eventually(() => expect(seen).toEqual(['before']));

  await kafka.crash();
  await expect(stream.publish('outage', record('refused'))).rejects.toMatchObject({
    name: 'OutageError',
  });
  await eventually(() => expect(consumer.problem()).toBeDefined());
  await kafka.resume();
  await eventually(() => stream.publish('outage', record('after')));

  await eventually(() => expect([...new Set(seen)]).toEqual(['before', 'after'])).finally(() =>
    consumer.stop(),
  );
});

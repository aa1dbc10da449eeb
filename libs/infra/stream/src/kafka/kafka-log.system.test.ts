import fs from 'node:fs';
import {
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  removeFolder,
  temporaryFolder,
  TestKafka,
} from '@mailtrail/testing';
import { MAX_RECORD_BYTES } from '../log';
import { CONTRACT_TOPICS, describeLogContract } from '../log.contract';
import { MAX_UNPACKED_BYTES } from './codecs';
import { KafkaLog } from './kafka-log';

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];

let kafka, log;
beforeAll(async () => {
  kafka = await TestKafka.start();
  const topics = [
    ...CONTRACT_TOPICS,
    ...CODECS,
    ...CODECS.map((codec) => `${codec}-bomb`),
    'many-bombs',
    'outage',
    'mta.raw',
  ];
  log = new KafkaLog(
    { brokers: [kafka.address], prefix: 'test.', topics, partitions: 3, retention: 3_600_000 },
    recordingLogger(),
  );
  await log.ping();
}, KAFKA_START_LIMIT);
afterAll(async () => {
  await log?.close();
  await kafka?.stop();
});

describeLogContract(() => log);

function collect(topic) {
  const seen = [];
  const handle = async (records) => void seen.push(...records.map(({ value }) => value.toString()));
  return { seen, consumer: log.consume({ group: topic, topics: [topic], handle }) };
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
    const consumer = log.consume({ group: topic, topics: [topic], handle });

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
  const consumer = log.consume({ group: 'many-bombs', topics: ['many-bombs'], handle });

  await eventually(() => expect(counts).toEqual([3, 2])).finally(() => consumer.stop());
});

test("the prefix goes on Mailtrail's own topics only", async () => {
  const topics = await kafka.kcat(['-L']);

  expect(topics).toContain('"test.mta.raw"');
  expect(topics).toContain('"outage"');
});

test('a broker that is down is an outage, and its consumers carry on when it is back', async () => {
  const record = (text) => [{ key: 'mx', value: Buffer.from(text) }];
  const { seen, consumer } = collect('outage');
  await log.publish('outage', record('before'));
  await eventually(() => expect(seen).toEqual(['before']));

  await kafka.crash();
  await expect(log.publish('outage', record('refused'))).rejects.toMatchObject({
    name: 'OutageError',
  });
  await eventually(() => expect(consumer.problem()).toBeDefined());
  await kafka.resume();
  await eventually(() => log.publish('outage', record('after')));

  await eventually(() => expect([...new Set(seen)]).toEqual(['before', 'after'])).finally(() =>
    consumer.stop(),
  );
});

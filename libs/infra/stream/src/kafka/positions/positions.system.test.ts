// What a consumer does when PostgreSQL or Kafka goes back in time, or loses records.
import fs from 'node:fs';
import {
  eventually,
  KAFKA_START_LIMIT,
  recordingLogger,
  startDatabase,
  TestKafka,
} from '@mailtrail/testing';
import { Kafka, logLevel } from 'kafkajs';
import { Brokers } from '../brokers';
import { KafkaStream } from '../kafka-stream';

const TABLES = ['stream_positions', 'stream_restore', 'stream_gaps'];

let kafka, postgres, database, stream, logger, topic, consumers;
let count = 0;

beforeAll(async () => {
  [kafka, postgres] = await Promise.all([TestKafka.start(), startDatabase()]);
  ({ database } = postgres);
}, KAFKA_START_LIMIT);
beforeEach(async () => {
  [topic, consumers, logger] = [`topic${++count}`, [], recordingLogger()];
  await database.query(`TRUNCATE ${TABLES.join()}`);
  const options = { brokers: [kafka.address], topics: [topic], partitions: 1, retention: 3.6e6 };
  stream = await KafkaStream.open({ ...options, prefix: `${topic}.` }, database, logger);
});
afterEach(async () => {
  await Promise.all(consumers.map((consumer) => consumer.stop()));
  await stream.close();
});
afterAll(() => Promise.all([kafka?.stop(), postgres?.stop()]));

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const publish = (from, to) =>
  stream.publish(
    topic,
    range(from, to).map((n) => ({ key: `key ${n}`, value: Buffer.from(`${n}`) })),
  );
const nextOf = async (group = 'a') => (await stream.positions(group, topic))[0].next;
const gaps = () =>
  database.query(
    `SELECT cause, from_offset::int AS from, to_offset::int AS to, records::int
     FROM stream_gaps ORDER BY noticed_at`,
  );
const plainClient = () => new Kafka({ brokers: [kafka.address], logLevel: logLevel.NOTHING });

/** As kafka-consumer-groups.sh does it: from outside the group, and with no metadata. */
async function moveOffset(offset) {
  const [brokers, groupId] = [new Brokers(plainClient()), `${topic}.a`];
  const topics = [{ topic, partitions: [{ partition: 0, offset, metadata: '' }] }];
  await brokers.describe([topic]);
  await brokers.askCoordinator(groupId, (coordinator) =>
    coordinator.offsetCommit({ groupId, groupGenerationId: -1, memberId: '', topics }),
  );
  await brokers.close();
}

function consume(group = 'a', onBatch = () => undefined) {
  const seen = [];
  const handle = async (records) => {
    await onBatch();
    seen.push(...records.map(({ value }) => Number(value)));
  };
  consumers.push(stream.consume({ group, topics: [topic], handle }));
  return seen;
}

const caughtUp = (group = 'a') =>
  eventually(async () => {
    expect(consumers.at(-1).problem()).toBeUndefined();
    for (const { next, end } of await stream.committedPositions(group, topic))
      expect(next).toBe(end);
  });

/** Runs a consumer until it has nothing left, and gives what it was given. */
async function readAll(group = 'a') {
  const seen = consume(group);
  await caughtUp(group);
  await consumers.pop().stop();
  return seen;
}

/** Gives the function that restores it. */
async function backUp() {
  const copy = (table) => `${table}_of_${topic}`;
  for (const table of TABLES) await database.query(`CREATE TABLE ${copy(table)} AS TABLE ${table}`);
  return () =>
    database.query(
      TABLES.map((table) => `DELETE FROM ${table}; INSERT INTO ${table} TABLE ${copy(table)}`).join(
        ';',
      ),
    );
}

describe('after a restore', () => {
  test('every group reads again what came after the backup, and it is noted once', async () => {
    await publish(0, 3);
    for (const group of ['a', 'b']) await readAll(group);
    const restore = await backUp();
    await publish(3, 6);
    for (const group of ['a', 'b']) await readAll(group);
    expect(await stream.lastRestore()).toBeUndefined();

    await restore();

    expect([await nextOf('a'), await nextOf('b')]).toEqual([3, 3]);
    expect(await readAll('a')).toEqual([3, 4, 5]);
    const [{ noticed_at }] = await database.query('TABLE stream_restore');
    expect(await stream.lastRestore()).toBe(noticed_at);
    expect(await readAll('b')).toEqual([3, 4, 5]);
    expect([await stream.lastRestore(), await gaps()]).toEqual([noticed_at, []]);

    await restore();

    expect(Date.parse(await stream.lastRestore())).toBeGreaterThan(Date.parse(noticed_at));
    expect(await readAll('a')).toEqual([3, 4, 5]);
  });

  test.each([
    ['an idle consumer goes back by itself', 6],
    ['a busy consumer handles nothing new before it has gone back', 9],
  ])('%s', async (_, end) => {
    const seen = consume();
    await publish(0, 3);
    await caughtUp();
    const restore = await backUp();
    await publish(3, 6);
    await caughtUp();

    await restore();
    await publish(6, end);

    await eventually(() => expect(seen).toEqual([...range(0, 6), ...range(3, end)]));
  });

  test('a batch that was in hand does not hide it', async () => {
    await readAll();
    const restore = await backUp();
    await publish(0, 3);
    await readAll();
    await publish(3, 6);
    const pending = [restore];

    const seen = consume('a', () => pending.pop()?.());

    await eventually(() => expect(seen).toEqual([3, 4, 5, ...range(0, 6)]));
  });

  test('what Kafka no longer has is a gap', async () => {
    await publish(0, 2);
    await readAll();
    const restore = await backUp();
    await publish(2, 5);
    await kafka.expire(topic).then(() => stream.findGaps('a', topic));
    await publish(5, 7);
    await readAll();

    await restore();

    expect(await readAll()).toEqual([5, 6]);
    expect(await gaps()).toEqual([{ cause: 'restored', from: 2, to: 5, records: 3 }]);
  });

  test('a backup without positions has everything read again', async () => {
    const restore = await backUp();
    await publish(0, 3);
    await readAll('mailtrail-ingest');

    await restore();

    expect(await stream.lastRestore()).toBeDefined();
    expect([await readAll('mailtrail-ingest'), await gaps()]).toEqual([[0, 1, 2], []]);
  });
});

describe("someone else's commit", () => {
  test("is an operator's wish, and a gap for as long as it skips records", async () => {
    await publish(0, 4);
    await readAll();

    await moveOffset(2);
    expect([await readAll(), await gaps()]).toEqual([[2, 3], []]);
    await publish(4, 8);
    await moveOffset(7);

    expect(await readAll()).toEqual([7]);
    expect(await gaps()).toEqual([{ cause: 'skipped', from: 4, to: 7, records: 3 }]);
    await moveOffset(4);
    expect([await readAll(), await gaps()]).toEqual([[4, 5, 6, 7], []]);
    expect(await stream.lastRestore()).toBeUndefined();
  });

  test('is no gap and no restore while copies of the first release are in the group', async () => {
    await kafka.addPartitions(topic, 1);
    const seen = [];
    // The first release consumes with kafkajs, and stores no position.
    const old = plainClient().consumer({
      groupId: `${topic}.a`,
      heartbeatInterval: 100,
      maxWaitTimeInMs: 100,
    });
    await eventually(async () => expect(await stream.positions('a', topic)).toHaveLength(2));
    await old.subscribe({ topics: [topic], fromBeginning: true });
    await old.run({ eachMessage: async ({ message }) => void seen.push(Number(message.value)) });
    await publish(0, 20);
    await eventually(() => expect(seen).toHaveLength(20));

    const ours = consume();
    await caughtUp();
    await publish(20, 40);
    await caughtUp();
    await old.disconnect();
    await publish(40, 60);
    await caughtUp();

    expect(seen.length).toBeGreaterThan(20);
    expect([...seen, ...ours].sort((a, b) => a - b)).toEqual(range(0, 60));
    expect([await gaps(), await stream.lastRestore()]).toEqual([[], undefined]);
  });
});

describe('records that Kafka deletes', () => {
  test('are one gap, which shows and grows while the consumer is down', async () => {
    await publish(0, 2);
    await readAll();

    for (const from of [2, 5]) {
      await publish(from, from + 3);
      await kafka.expire(topic);
      await Promise.all([stream.findGaps('a', topic), stream.findGaps('a', topic)]);
    }
    await publish(8, 9);

    expect(await readAll()).toEqual([8]);
    expect(await gaps()).toEqual([{ cause: 'expired', from: 2, to: 8, records: 6 }]);
    expect(logger.lines).toEqual(Array(2).fill(expect.stringMatching(/"records":3.*a gap/)));
  });

  test('under a slow consumer are a gap, but for those that it had in hand', async () => {
    await publish(0, 3);
    const pending = [
      async () => {
        await publish(3, 5);
        await kafka.expire(topic);
        await stream.findGaps('a', topic);
        await publish(5, 6);
      },
    ];

    const seen = consume('a', () => pending.pop()?.());

    await eventually(() => expect(seen).toEqual([0, 1, 2, 5]));
    expect(await gaps()).toEqual([{ cause: 'expired', from: 3, to: 5, records: 2 }]);
  });

  test('are a gap for a group that had never read, and none for one that had read them', async () => {
    await publish(0, 3);
    await readAll('a');
    await kafka.expire(topic);
    await publish(3, 4);

    expect([await readAll('a'), await gaps()]).toEqual([[3], []]);
    expect(await readAll('b')).toEqual([3]);
    expect(await gaps()).toEqual([{ cause: 'never_read', from: 0, to: 3, records: 3 }]);
  });
});

test('a group whose offsets Kafka has forgotten goes on where it was', async () => {
  await publish(0, 3);
  await readAll();
  await kafka.administer((admin) => admin.deleteGroups([`${topic}.a`]));
  await publish(3, 5);

  expect([await readAll(), await gaps()]).toEqual([[3, 4], []]);
});

test('new partitions are written and read, from their first record', async () => {
  const seen = consume();
  await publish(0, 1);
  await caughtUp();

  await kafka.addPartitions(topic, 2);
  await eventually(() => kafka.kcat(['-P', '-t', topic, '-p', '2'], '1\n'));

  await eventually(() => expect(seen).toEqual([0, 1]));
  await eventually(async () => {
    await publish(2, 20);
    expect((await stream.positions('a', topic)).map(({ end }) => end)).not.toContain(0);
  });
  await caughtUp();
  expect(await gaps()).toEqual([]);
});

test('a topic that is made again is read from its start, though it has grown past the old position', async () => {
  await publish(0, 3);
  await readAll();

  await kafka.administer((admin) => admin.deleteTopics({ topics: [topic] }));
  await eventually(() => publish(10, 15));

  expect(await readAll()).toEqual(range(10, 15));
  expect(await gaps()).toEqual([{ cause: 'replaced', from: 3, to: null, records: null }]);
});

test('records that take the place of a lost end of the partition are read', async () => {
  await publish(0, 2);
  const segment = `${kafka.folder}/log/${topic}-0/${'0'.repeat(20)}.log`;
  const { size } = fs.statSync(segment);
  await publish(2, 4);
  await readAll();

  await kafka.crash();
  fs.truncateSync(segment, size);
  await kafka.resume();
  await eventually(() => publish(10, 15));

  await eventually(async () => expect(await nextOf()).toBe(2));
  const seen = consume();
  await eventually(() => expect(seen).toEqual(range(10, 15)));
  expect(await gaps()).toEqual([{ cause: 'truncated', from: 2, to: null, records: null }]);
  expect(await stream.lastRestore()).toBeUndefined();
}, 120_000);

test('with a broker that comes back empty, all goes on, and the loss is a gap', async () => {
  const seen = consume();
  await publish(0, 3);
  await caughtUp();

  await kafka.wipe();
  await kafka.resume();
  await eventually(() => publish(10, 15));

  await eventually(() => expect(seen).toEqual([0, 1, 2, ...range(10, 15)]));
  await caughtUp();
  expect(await gaps()).toEqual([{ cause: 'replaced', from: 3, to: null, records: null }]);
  expect(await stream.lastRestore()).toBeUndefined();
}, 120_000);

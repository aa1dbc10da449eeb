// What every stream must do. Each implementation's test file runs this suite.
import { OutageError } from '@mailtrail/events';
import { eventually } from '@mailtrail/testing';
import { MAX_BATCH_RECORDS } from './stream';

const records = (count, key = () => 'key') =>
  Array.from({ length: count }, (_, index) => ({
    key: key(index),
    value: Buffer.from(String(index)),
  }));
const values = (seen) => seen.map(({ value }) => Number(value));
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

export const CONTRACT_TOPICS = upTo(14).map((index) => `contract-${index}`);

export function describeStreamContract(getStream) {
  const unused = [...CONTRACT_TOPICS];
  let stream, topic, consumers;

  beforeEach(() => {
    [stream, topic, consumers] = [getStream(), unused.pop(), []];
  });
  afterEach(() => Promise.all(consumers.map((consumer) => consumer.stop())));

  function consume(name, onBatch = () => undefined) {
    const seen = [];
    const handle = async (batch) => {
      await onBatch(batch);
      seen.push(...batch);
    };
    const consumer = stream.consume({ group: `${topic}-${name}`, topics: [topic], handle });
    consumers.push(consumer);
    return { seen, consumer };
  }

  const lag = async (name) =>
    (await stream.positions(`${topic}-${name}`, topic)).reduce(
      (sum, { next, end }) => sum + end - next,
      0,
    );

  test('a record comes out as it went in', async () => {
    const record = { key: 'ключ', value: Buffer.from([0, 255, 10, 128]), headers: { a: 'ü' } };

    await stream.publish(topic, [record]);
    const { seen } = consume('a');

    await eventually(() => expect(seen).toMatchObject([{ ...record, topic, offset: 0 }]));
    expect(seen[0].timestamp).toBeGreaterThan(Date.UTC(2026));
  });

  test('records with one key keep their order, and no batch is over the limit', async () => {
    const sizes = [];
    const { seen } = consume('a', (batch) => sizes.push(batch.length));

    await stream.publish(
      topic,
      records(12_000, (index) => `key ${index % 7}`),
    );

    await eventually(() => expect(seen.length).toBe(12_000));
    expect(values(seen.filter(({ key }) => key === 'key 3'))).toEqual(
      upTo(12_000).filter((n) => n % 7 === 3),
    );
    expect(Math.max(...sizes)).toBeLessThanOrEqual(MAX_BATCH_RECORDS);
  });

  test('concurrent publishers lose nothing', async () => {
    const { seen } = consume('a');

    await Promise.all(records(200, String).map((record) => stream.publish(topic, [record])));

    await eventually(() => expect(values(seen).sort((a, b) => a - b)).toEqual(upTo(200)));
  });

  test('each group gets every record', async () => {
    const groups = [consume('a'), consume('b')];

    await stream.publish(topic, records(3));

    await eventually(() =>
      expect(groups.map(({ seen }) => values(seen))).toEqual([upTo(3), upTo(3)]),
    );
  });

  test('a group resumes after what it committed, and its lag counts the rest', async () => {
    await stream.publish(topic, records(3));
    expect(await lag('a')).toBe(3);
    const first = consume('a');
    await eventually(async () => expect(await lag('a')).toBe(0));
    await first.consumer.stop();

    await stream.publish(topic, records(5).slice(3));
    expect(await lag('a')).toBe(2);
    const { seen } = consume('a');

    await eventually(() => expect(values(seen)).toEqual([3, 4]));
  });

  test("a record's time can be asked for by its offset, with no group", async () => {
    const { seen } = consume('a');
    await stream.publish(topic, records(3));
    await eventually(() => expect(Date.now()).toBeGreaterThan(seen[2].timestamp));
    await stream.publish(topic, records(2));
    await eventually(() => expect(seen).toHaveLength(5));

    const times = await Promise.all(upTo(6).map((n) => stream.timeAt(topic, seen[0].partition, n)));

    expect(times).toEqual([...seen.map(({ timestamp }) => timestamp), undefined]);
    expect(times[3]).toBeGreaterThan(times[2]);
  });

  test('records can be read from any offset, which moves no group', async () => {
    await stream.publish(topic, records(3));
    await stream.publish(topic, records(5).slice(3));
    const { partition } = (await stream.positions(`${topic}-a`, topic)).find(({ end }) => end > 0);

    const reads = await Promise.all([0, 1, 3, 5].map((n) => stream.read(topic, partition, n)));

    expect(reads.map(values)).toEqual([upTo(5), [1, 2, 3, 4], [3, 4], []]);
    expect(reads[1][0]).toMatchObject({ topic, partition, offset: 1, key: 'key', headers: {} });
    expect(await lag('a')).toBe(5);
  });

  test('a bug halts a consumer and an outage does not, and each try has the same batch', async () => {
    const batches = new Set();
    let error = new OutageError('PostgreSQL', 'down');
    const { consumer } = consume('a', (batch) => {
      batches.add(batch);
      throw error;
    });

    await stream.publish(topic, records(3));
    await eventually(() => expect(consumer.problem()).toBe(error.message));
    expect(consumer.isHalted()).toBe(false);
    error = new TypeError('out of order');

    await eventually(() => expect(consumer.isHalted()).toBe(true));
    expect(batches.size).toBe(1);
  });

  test('a batch that fails is not committed, shows as a problem, and comes again', async () => {
    let isDown = true;
    const { seen, consumer } = consume('a', () => {
      if (isDown) throw new TypeError('out of order');
    });

    await stream.publish(topic, records(3));
    await eventually(() => expect(consumer.problem()).toBe('out of order'));
    expect(await lag('a')).toBe(3);
    isDown = false;

    await eventually(() =>
      expect([values(seen), consumer.problem()]).toEqual([upTo(3), undefined]),
    );
  });

  test('stopping lets the batch in hand finish and commits it', async () => {
    let finish;
    const { consumer } = consume('a', () => new Promise((resolve) => (finish = resolve)));
    await stream.publish(topic, records(3));
    await eventually(() => expect(finish).toBeDefined());

    const stopped = consumer.stop();
    finish();
    await stopped;

    expect(await lag('a')).toBe(0);
  });

  test('a publish may be larger than one request can be', async () => {
    const { seen } = consume('a');

    await stream.publish(
      topic,
      upTo(6).map((index) => ({ key: 'key', value: Buffer.alloc(800_000, index) })),
    );

    await eventually(() => expect(seen.map(({ value }) => value[0])).toEqual(upTo(6)));
  });

  test('a record over the limit is refused as bad data, with nothing published', async () => {
    const publishing = stream.publish(topic, [...records(1), { value: Buffer.alloc(1_000_000) }]);

    await expect(publishing).rejects.toMatchObject({ name: 'RecordTooLargeError' });
    expect(await lag('a')).toBe(0);
  });
}

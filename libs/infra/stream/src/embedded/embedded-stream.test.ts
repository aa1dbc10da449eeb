import { eventually, recordingLogger, startDatabase } from '@mailtrail/testing';
import { describeStreamContract } from '../stream.contract';
import { encodeBatch } from './batch-encoding';
import { EmbeddedStream } from './embedded-stream';
import { commit, join, trim } from './stream-tables.sql';

let postgres, stream;
beforeAll(async () => {
  postgres = await startDatabase();
  stream = await EmbeddedStream.open(postgres.database, recordingLogger());
});
afterAll(async () => {
  await stream.close();
  await postgres.stop();
});

describeStreamContract(() => stream);

test('a second process is refused', async () => {
  await expect(EmbeddedStream.open(postgres.database, recordingLogger())).rejects.toThrow(
    /another mailtrail/,
  );
});

test('a record is kept until every group has consumed it, or for a time if no group reads its topic', async () => {
  const { database } = postgres;
  const kept = async () =>
    (await database.query(`SELECT topic FROM log_batches WHERE topic LIKE '%read' ORDER BY 1`)).map(
      (row) => row.topic,
    );
  for (const topic of ['read', 'unread'])
    await stream.publish(topic, [{ value: Buffer.from('x') }]);
  for (const group of ['a', 'b']) await join(database, group, 'read');

  await commit(database, 'a', 'read', { next: 1, ahead: {} });
  await trim(database, 60_000);
  expect(await kept()).toEqual(['read', 'unread']);

  await trim(database, 0);
  expect(await kept()).toEqual(['read']);

  await commit(database, 'b', 'read', { next: 1, ahead: {} });
  await trim(database, 0);
  expect(await kept()).toEqual([]);
});

describe('among workspaces', () => {
  const recordsOf = (workspaceId, count, from = 0) =>
    Array.from({ length: count }, (_, index) => ({
      key: 'key',
      workspaceId,
      value: Buffer.from(`${workspaceId} ${from + index} `.padEnd(1000)),
    }));
  const nameOf = ({ value }) => value.toString().trim();

  function consume(topic, before = () => undefined) {
    const seen = [];
    const handle = async (batch) => {
      await before(batch.map(nameOf));
      seen.push(...batch.map(nameOf));
    };
    return { seen, ...stream.consume({ group: 'group', topics: [topic], handle }) };
  }

  test('a live record passes an import that is stuck, and does not come again after a restart', async () => {
    const nextOf = async (workspaceId) =>
      (await stream.positions('group', 'passing', workspaceId))[0].next;
    await stream.publish('passing', recordsOf('big', 300));
    const first = consume('passing', (names) => {
      if (names.includes('big 0')) throw new Error('stuck');
    });

    await stream.publish('passing', recordsOf('small', 1));
    await eventually(async () => expect(await nextOf('small')).toBe(301));
    await first.stop();
    await trim(postgres.database, 0);

    expect([first.seen, await nextOf('big'), await nextOf()]).toEqual([['small 0'], 0, 0]);
    const second = consume('passing');
    await eventually(async () => expect(await nextOf()).toBe(301));
    await second.stop();
    expect(second.seen).toEqual(recordsOf('big', 300).map(nameOf));
  });

  test('two imports take turns in short steps, each in its order', async () => {
    const imports = ['a', 'b'].map((name) => recordsOf(name, 4000));
    for (const records of imports) await stream.publish('turns', records);
    stream.makeWayFor('b')();

    const { seen, stop } = consume('turns');
    await eventually(() => expect(seen).toHaveLength(8000));
    await stop();

    expect(seen.indexOf('b 0')).toBeLessThan(300);
    expect(seen.indexOf('a 3999')).toBeGreaterThan(7700);
    expect(seen.filter((name) => name.startsWith('b'))).toEqual(imports[1].map(nameOf));
  });

  test('a request that never ends cannot stop an import', async () => {
    const end = stream.makeWayFor('other');
    await stream.publish('patience', recordsOf('big', 1000));

    const { seen, stop } = consume('patience');

    await eventually(() => expect(seen).toHaveLength(1000));
    end();
    await stop();
  });

  test("what the first release left comes before a workspace's later records", async () => {
    const left = recordsOf('a', 900);
    await postgres.database.query(`INSERT INTO log_topics VALUES ('left', 900)`);
    await postgres.database.query(
      `INSERT INTO log_batches (topic, first_offset, size, records) VALUES ('left', 0, 900, $1)`,
      [encodeBatch(left)],
    );
    await stream.publish('left', recordsOf('a', 1, 900));

    const { seen, stop } = consume('left', () => stream.ping());
    await eventually(() => expect(seen).toHaveLength(901));
    await stop();

    expect(seen).toEqual(recordsOf('a', 901).map(nameOf));
  });
});

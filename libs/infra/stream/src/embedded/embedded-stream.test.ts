import { recordingLogger, startDatabase } from '@mailtrail/testing';
import { describeStreamContract } from '../stream.contract';
import { EmbeddedStream } from './embedded-stream';
import { commit, fetchNext, join, trim } from './stream-tables.sql';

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
  const [record] = await fetchNext(database, 'a', 'read');

  await commit(database, 'a', record);
  await trim(database, 60_000);
  expect(await kept()).toEqual(['read', 'unread']);

  await trim(database, 0);
  expect(await kept()).toEqual(['read']);

  await commit(database, 'b', record);
  await trim(database, 0);
  expect(await kept()).toEqual([]);
});

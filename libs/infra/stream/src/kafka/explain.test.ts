import { KafkaJSConnectionError, KafkaJSNonRetriableError, Partitioners } from 'kafkajs';
import { explain } from './explain';

test('a TypeError of ours is a bug, however kafkajs wraps it, and a lost connection is not', () => {
  const cause = new TypeError('x is not a function');

  expect(explain(new KafkaJSNonRetriableError(cause, { cause })).bug).toBe(cause);
  expect(explain(new KafkaJSConnectionError('Connection timeout')).bug).toBeUndefined();
});

test("a TypeError inside kafkajs, as from a broker's incomplete answer, is not", async () => {
  const choosing = async () => Partitioners.DefaultPartitioner()({ message: { key: 'a' } });

  const error = await choosing().catch((error) => error);

  expect([error.name, explain(error).bug]).toEqual(['TypeError', undefined]);
});

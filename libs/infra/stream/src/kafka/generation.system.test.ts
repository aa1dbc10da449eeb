import { eventually, recordingLogger, startDatabase } from '@mailtrail/testing';
import { RetryLoop } from '../retry-loop';
import { Generation } from './generation';
import { Names } from './names';

let postgres, generation;
beforeAll(async () => {
  postgres = await startDatabase();
});
afterAll(async () => {
  generation?.end();
  await postgres.stop();
});

test('a member leaves a broker that no longer leads its partition, though that one gives no error', async () => {
  let leader = 1;
  const topic = () => ({ name: 'logs', id: 'cluster/logs', leaders: new Map([[0, leader]]) });
  const brokers = {
    describe: async () => [topic()],
    describeOne: async () => topic(),
    offsets: async () => new Map([[0, 0]]),
    epochEnds: async () => new Map(),
    commits: async () => [],
    // The leader moves during the first fetch, and the broker has no more records to give.
    fetch: () => new Promise(() => (leader = 2)),
  };
  const logger = recordingLogger();
  const context = {
    subscription: { group: 'readers', topics: ['logs'] },
    names: new Names(''),
    database: postgres.database,
    logger,
    retries: new RetryLoop('readers', logger),
    member: { heartbeat: async () => undefined, commit: async () => undefined },
  };
  const assignment = { topics: [topic()], partitions: { logs: [0] }, isShared: false };
  generation = new Generation(context, brokers, assignment);
  let hasEnded = false;

  void generation.run(() => undefined).then(() => (hasEnded = true));

  await eventually(() => expect([leader, hasEnded]).toEqual([2, true]));
});

// An upgrade from the first release, which had an outbox for sending and another for outreach.
import { Database, migrate, scrubOutbox } from '@mailtrail/database';
import { newId, TOPICS } from '@mailtrail/events';
import { drainOutbox } from '@mailtrail/platform';
import { eraseOne, observer, startDatabase } from '@mailtrail/testing';
import {
  addToObservationOutbox,
  drainObservationOutbox,
  eraseFromObservationOutbox,
} from './observation-outbox';

const FORMER = ['send_outbox', 'outreach_observation_outbox'];
const workspace = newId('ws');
let postgres, database, published;

const stream = {
  async publish(_topic, records) {
    published.push(...records.map(({ value }) => JSON.parse(value).event.recipient));
  },
};
const about = (...recipients) =>
  recipients.map((recipient) => observer(workspace)('email.delivered', { recipient }));
const addAsRelease = (table, ...recipients) =>
  database.query(`INSERT INTO ${table} (event) SELECT * FROM jsonb_array_elements($1)`, [
    JSON.stringify(about(...recipients)),
  ]);

beforeAll(async () => {
  postgres = await startDatabase();
  await postgres.database.query('CREATE DATABASE released');
  database = await Database.connect(postgres.url.replace(/postgres$/, 'released'));
  const later = database.source.migrations.splice(15);
  await migrate(database);
  database.source.migrations.push(...later);

  await addAsRelease('outreach_observation_outbox', 'o1', 'o2', 'o3');
  await addAsRelease('send_outbox', 's1', 's2', 's3');
  // An update, as an erasure makes, moves a row behind the others on disk.
  for (const table of FORMER)
    await database.query(`UPDATE ${table} SET event = event WHERE position = 1`);
  expect(await migrate(database)).toContain('ObservationOutbox1797811200016');
});
beforeEach(() => (published = []));
afterAll(async () => {
  await database.close();
  await postgres.stop();
});

test('what waited in either outbox is published in its order, ahead of anything new', async () => {
  await addToObservationOutbox(database, about('new'));

  await drainObservationOutbox(database, stream);

  expect(published).toEqual(['s1', 's2', 's3', 'o1', 'o2', 'o3', 'new']);
});

test.each(FORMER)('a copy of the release still fills and drains it as %s', async (table) => {
  await addToObservationOutbox(database, about('first'));
  await addAsRelease(table, 'second');

  await drainOutbox(database, stream, { table, topic: TOPICS.observations, keyOf: () => '' });

  expect(published).toEqual(['first', 'second']);
  expect(await database.query('SELECT FROM observation_outbox')).toEqual([]);
});

test.each([
  ['this version', eraseFromObservationOutbox],
  ...FORMER.map((table) => [
    `the release, as ${table}`,
    (...given) => scrubOutbox(...given, table),
  ]),
])('an erasure by %s scrubs it', async (_, erase) => {
  await addToObservationOutbox(database, about('ann@example.com', 'bob@example.com'));

  await eraseOne(workspace, 'ann@example.com', (batch) => erase(database, batch));

  await drainObservationOutbox(database, stream);
  expect(published).toEqual([expect.stringMatching(/^erased-/), 'bob@example.com']);
});

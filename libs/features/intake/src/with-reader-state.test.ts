import { classifyReply } from '@mailtrail/bounces';
import { newId, uuidOf } from '@mailtrail/events';
import { NO_STORED_MAIL, readBatch } from '@mailtrail/sources';
import {
  eraseOne,
  deferred,
  deliveryReport,
  eventually,
  sent,
  startDatabase,
  submitted,
} from '@mailtrail/testing';
import { eraseFromIntake } from './erase-from-intake';
import { Rehearsal } from './rehearsal';
import { withReaderState } from './with-reader-state';

let postgres, database, workspaceId, published;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
});
beforeEach(() => {
  workspaceId = newId('ws');
  published = [];
});
afterAll(() => postgres.stop());

const ANN = 'ann@example.com';
const reference = Date.UTC(2026, 11, 31);
const log = (...lines) => ({
  format: 'postfix',
  timezone: 'UTC',
  year: 2026,
  reference,
  lines: lines.flat(),
});
const delivery = (id, host, messageId = 'one@shop.example') =>
  log(submitted(id, { host, messageId }), sent(id, ANN, { host }));
/** It came to the bounce address, so it counts only once a log names its recipient. */
const report = () => ({
  format: 'mail',
  mail: Buffer.from(deliveryReport(ANN)),
  reference,
  isUntrusted: true,
});

/** A place at which a batch waits until the test lets it go on. */
function stop() {
  const place = {};
  const opened = new Promise((resolve) => (place.open = resolve));
  place.reached = new Promise((resolve) => {
    place.wait = () => {
      resolve();
      return opened;
    };
  });
  return place;
}

async function read(piece, { beforeSaving, inPublishing, rehearsal } = {}) {
  const readings = await readBatch([piece], {
    workspaceId,
    classify: classifyReply,
    history: NO_STORED_MAIL,
    withState: (step) =>
      withReaderState(
        database,
        { workspaceId, rehearsal },
        async (state) => {
          const found = await step(state);
          await beforeSaving?.();
          return found;
        },
        async ({ observations }) => {
          await inPublishing?.();
          published.push(...observations);
        },
      ),
  });
  return readings.get(piece);
}

/** Reads a piece, and does something else between its loading the state and its saving it. */
async function overtake(piece, meanwhile, options) {
  const place = stop();
  const reading = read(piece, { ...options, beforeSaving: place.wait });
  await place.reached;
  await meanwhile();
  place.open();
  return reading;
}

async function storedState() {
  const rows = await database.query(
    'SELECT key, value FROM correlation_state WHERE workspace_id = $1',
    [uuidOf(workspaceId)],
  );
  return Object.fromEntries(rows.map(({ key, value }) => [key, JSON.parse(value)]));
}
const listed = async () => (await storedState())['listed message one@shop.example'].messages;
const types = () => published.map(({ event }) => event.type).sort();
const untilOneWaits = () =>
  eventually(async () =>
    expect(
      await database.query(
        `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      ),
    ).toHaveLength(1),
  );

test('a mail that is stuck in publishing holds up no log of other messages', async () => {
  const place = stop();
  const mail = read(report(), { inPublishing: place.wait });
  await place.reached;

  await read(delivery('A1B2C3', 'mx', 'other@shop.example'));

  expect(types()).toEqual(['email.delivered']);
  place.open();
  await mail;
});

test('two hosts that log one Message-ID at once are both listed, and each publishes once', async () => {
  await overtake(delivery('A1B2C3', 'mx1'), () => read(delivery('D4E5F6', 'mx2')));

  expect(await listed()).toHaveLength(2);
  expect(types()).toEqual(['email.delivered', 'email.delivered']);
});

test.each([
  ['the report', report(), delivery('A1B2C3', 'mx')],
  ['the log', delivery('A1B2C3', 'mx'), report()],
])('a report and its log meet when %s is overtaken, and count once', async (_, slow, fast) => {
  const { used, ignored } = await overtake(slow, () => read(fast));

  expect(types()).toEqual(['email.bounced', 'email.delivered']);
  expect(new Set(published.map(({ email_id }) => email_id)).size).toBe(1);
  expect([used, ignored]).toEqual([slow.lines?.length ?? 1, 0]);
  expect(
    await database.query('SELECT FROM unlinked_reports WHERE workspace_id = $1', [
      uuidOf(workspaceId),
    ]),
  ).toEqual([]);
});

test('a log meets a report that is saved and not yet committed', async () => {
  const place = stop();
  const mail = read(report(), { inPublishing: place.wait });
  await place.reached;
  const lines = read(delivery('A1B2C3', 'mx'));
  await untilOneWaits();

  place.open();
  await Promise.all([mail, lines]);

  expect(types()).toEqual(['email.bounced', 'email.delivered']);
});

test('a batch that lost a race does not lose the next, however busy its key is', async () => {
  let [tries, third] = [0, undefined];

  await read(delivery('A1B2C3', 'mx1'), {
    async beforeSaving() {
      if (++tries === 1) return read(delivery('D4E5F6', 'mx2'));
      third = read(delivery('ABCDEF', 'mx3'));
      await untilOneWaits();
    },
  });
  await third;

  expect(tries).toBe(2);
  expect(await listed()).toHaveLength(3);
});

test('a rehearsal that lost a race leaves nothing behind', async () => {
  let before;
  const other = async () => {
    await read(delivery('D4E5F6', 'mx2'));
    before = await storedState();
  };

  await overtake(delivery('A1B2C3', 'mx1'), other, { rehearsal: new Rehearsal() });

  expect(await storedState()).toEqual(before);
});

test.each([
  ['redacts', 'one@shop.example'],
  ['deletes', `welcome/${ANN}`],
])('a batch in hand does not undo an erasure that %s its entries', async (_, messageId) => {
  await read(log(submitted('A1B2C3', { messageId }), deferred('A1B2C3', ANN)));
  expect(JSON.stringify(await storedState())).toContain(ANN);

  await overtake(log(deferred('A1B2C3', 'bo@example.com', { at: 5 })), () =>
    eraseOne(workspaceId, ANN, (batch) => eraseFromIntake(database, batch)),
  );

  const state = JSON.stringify(await storedState());
  expect(state).toContain('bo@example.com');
  expect(state).not.toContain(ANN);
});

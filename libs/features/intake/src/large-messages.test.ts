import { classifyReply } from '@mailtrail/bounces';
import { idOf } from '@mailtrail/events';
import { MemoryReader, NO_STORED_MAIL, readBatch } from '@mailtrail/sources';
import {
  deferred,
  eraseOne,
  expired,
  removed,
  sent,
  startDatabase,
  submitted,
  syslog,
} from '@mailtrail/testing';
import { expireState } from './correlation-state.sql';
import { eraseFromIntake } from './erase-from-intake';
import { withReaderState } from './with-reader-state';

/** The one that `MemoryReader` reads for. */
const workspaceId = idOf('ws', '00000000-0000-0000-0000-000000000000');
const COUNT = 2000;

let postgres, database;
beforeAll(async () => ({ database } = postgres = await startDatabase()));
beforeEach(() => database.query('DELETE FROM correlation_state'));
afterAll(() => postgres.stop());

const user = (n) => `user${n}@example.com`;
const exim = (text, at) => syslog('exim', `1wXHd6-000000003kQ-2abc ${text}`, { at });
const sendmail = (text, at) => syslog('sendmail', `65AC00aB012345: ${text}`, { at });
const sendmailTo = (n, result, at) =>
  sendmail(
    `to=<${user(n)}>, delay=00:00:0${at / 100}, mailer=esmtp, relay=mx.example.com. [192.0.2.1], ${result}`,
    at,
  );

const SERVERS = {
  postfix: {
    arrival: submitted('A1B2C3'),
    deferral: (n) => deferred('A1B2C3', user(n), { at: 100 }),
    delivery: (n) => sent('A1B2C3', user(n), { at: 200 }),
    ending: [expired('A1B2C3', { at: 300 }), removed('A1B2C3', { at: 300 })],
  },
  exim: {
    arrival: [
      exim('<= news@shop.example H=app [192.0.2.10] P=esmtp S=1000 id=one@shop.example', 0),
    ],
    deferral: (n) =>
      exim(`== ${user(n)} R=dnslookup T=remote_smtp defer (111): Connection refused`, 100),
    delivery: (n) =>
      exim(`=> ${user(n)} R=dnslookup T=remote_smtp H=mx.example.com [192.0.2.1] C="250 Ok"`, 200),
    ending: [exim('removed by root', 300), exim('Completed', 300)],
  },
  sendmail: {
    arrival: [
      sendmail(
        `from=<news@shop.example>, size=1000, class=0, nrcpts=${COUNT}, msgid=<one@shop.example>, proto=ESMTP, daemon=MTA, relay=app [192.0.2.10]`,
        0,
      ),
    ],
    deferral: (n) => sendmailTo(n, 'dsn=4.2.2, stat=Deferred: 452 4.2.2 Mailbox full', 100),
    delivery: (n) => sendmailTo(n, 'dsn=2.0.0, stat=Sent (Ok)', 200),
    ending: [sendmail('65AC00aC012345: sender notify: Cannot send message for 5 days', 300)],
  },
};

const pieceOf = (format, lines) => ({
  format,
  lines,
  timezone: 'UTC',
  year: 2026,
  reference: Date.UTC(2026, 11, 31),
});
const deferrals = (server, from, to) =>
  Array.from({ length: to - from }, (_, n) => server.deferral(from + n));
const inOrder = (observations) => observations.map((each) => JSON.stringify(each)).sort();

/** Gives the observations, and how many characters went to and from the database. */
async function read(format, lines) {
  const result = { observations: [], traffic: 0 };
  const metered = (sql) => ({
    query: async (text, parameters) => {
      const rows = await sql.query(text, parameters);
      result.traffic += JSON.stringify([parameters, rows]).length;
      return rows;
    },
  });
  const through = { transaction: (work) => database.transaction((sql) => work(metered(sql))) };
  await readBatch([pieceOf(format, lines)], {
    workspaceId,
    classify: classifyReply,
    history: NO_STORED_MAIL,
    withState: (step) =>
      withReaderState(through, { workspaceId }, step, ({ observations }) => {
        result.observations.push(...observations);
      }),
  });
  return result;
}

test.each(Object.keys(SERVERS))(
  'one more attempt on a large message of %s reads little, and all is told as if it were in memory',
  async (format) => {
    const server = SERVERS[format];
    const state = new Map();
    const store = { get: (key) => state.get(key), put: (key, { value }) => state.set(key, value) };
    const inMemory = new MemoryReader(classifyReply, NO_STORED_MAIL, store);
    const results = [];

    for (const lines of [
      [...server.arrival, ...deferrals(server, 0, 250)],
      deferrals(server, 250, COUNT),
      [server.delivery(7)],
      [server.deferral(7), server.deferral(8)],
      server.ending,
    ]) {
      results.push(await read(format, lines));
      const { observations } = await inMemory.read(pieceOf(format, lines));
      expect(inOrder(results.at(-1).observations)).toEqual(inOrder(observations));
    }

    expect(results[2].observations).toMatchObject([{ event: { type: 'email.delivered' } }]);
    expect(results[2].traffic).toBeLessThan(120_000);
    expect(results[4].observations).toHaveLength(COUNT - 1);
  },
);

test("a large message's recipients last as long as it does, less one that is erased", async () => {
  const { postfix } = SERVERS;
  const passDays = (days) =>
    database.query(
      `UPDATE correlation_state SET touched_on = touched_on - ${days},
         value = regexp_replace(value, '"keptOn":"[^"]*"', '"keptOn":"2026-01-01"')`,
    );
  await read('postfix', [...postfix.arrival, ...deferrals(postfix, 0, 300)]);
  await passDays(8);
  await read('postfix', [postfix.deferral(1)]);
  await passDays(8);
  await expireState(database);
  await eraseOne(workspaceId, user(5), (batch) => eraseFromIntake(database, batch));

  const { observations } = await read('postfix', postfix.ending);

  const addresses = observations.map(({ event }) => event.recipient);
  expect(addresses.filter((address) => address.startsWith('user'))).toHaveLength(299);
  expect(
    await database.query(`SELECT FROM correlation_state WHERE key LIKE 'recipients %'`),
  ).toEqual([]);
});

import {
  currentSnapshot,
  CursorError,
  encodeCursor,
  QueryTimeoutError,
  TimedReads,
} from '@mailtrail/database';
import { deriveId, newId, uuidOf } from '@mailtrail/events';
import { openHistory } from '@mailtrail/history';
import { projectNew } from '@mailtrail/history/testing';
import { observer, startDatabase } from '@mailtrail/testing';
import fc from 'fast-check';
import { MessageCatalog } from './message-catalog';

let postgres, database, history, catalog;
beforeAll(async () => {
  postgres = await startDatabase();
  database = postgres.database;
  const reads = new TimedReads(database, 30_000, { places: 4, share: 2, maxWaiting: 100 });
  history = openHistory(database, reads);
  catalog = new MessageCatalog(database, history, reads);
});
afterAll(() => postgres.stop());

const START = Date.parse('2026-06-10T14:00:00Z');
const iso = (seconds) => new Date(START + 1000 * seconds).toISOString();

/**
 * Stores messages of the form `{ at, isSend, status, delay, queueId }`, and gives them newest first.
 * One with no status has no timeline yet, and a send with a delay was scheduled for that much later.
 */
async function store(workspaceId, given) {
  const messages = given.map((each) => ({ ...each, id: deriveId('em', START, newId('em')) }));
  const sends = messages
    .filter(({ isSend }) => isSend)
    .map(({ id, at }) => ({
      uuid: uuidOf(id),
      send: {
        id,
        created_at: iso(at),
        from: { email: 'news@shop.example' },
        to: [],
        cc: [],
        bcc: [],
        attachments: [],
      },
    }));
  await database.query(
    `INSERT INTO sends (id, workspace_id, created_at, due_at, sender_key, recipient_keys, send)
     SELECT uuid, $1, (send ->> 'created_at')::timestamptz, (send ->> 'created_at')::timestamptz, '', '{}', send
     FROM jsonb_to_recordset($2) AS given (uuid uuid, send jsonb)`,
    [uuidOf(workspaceId), JSON.stringify(sends)],
  );
  const observations = messages
    .filter(({ status }) => status)
    .map(({ id, at, isSend, status, delay = 0, queueId }) => {
      const facts = {
        accepted_at: iso(at + (isSend ? delay : 0)),
        queue_ids: queueId ? [queueId] : [],
      };
      return { ...observer(workspaceId, facts)(`email.${status}`), email_id: id };
    });
  await projectNew(history, ...observations);
  return messages.sort((a, b) => b.at - a.at || (a.id < b.id ? 1 : -1));
}

async function walk(workspaceId, request) {
  const pages = [await catalog.page({ workspaceId }, request)];
  while (pages.at(-1).next_cursor) {
    pages.push(
      await catalog.page({ workspaceId }, { ...request, starting_after: pages.at(-1).next_cursor }),
    );
  }
  return pages;
}
const idsOf = (list) => list.map(({ id }) => id);
const idsIn = (pages) => pages.flatMap(({ data }) => idsOf(data));

test('under any filter, each match is listed once and in its place, forward and back', async () => {
  const message = fc.record({
    at: fc.nat(20),
    isSend: fc.boolean(),
    status: fc.constantFrom(
      undefined,
      'accepted',
      'delivered',
      'delivered',
      'delivered',
      'bounced',
    ),
    delay: fc.constantFrom(0, 0, 7),
    queueId: fc.constantFrom(undefined, undefined, 'A1'),
  });
  const messages = fc.array(
    message.filter(({ isSend, status }) => isSend || status),
    { minLength: 20, maxLength: 50 },
  );

  await fc.assert(
    fc.asyncProperty(messages, fc.integer({ min: 1, max: 4 }), async (given, limit) => {
      const workspaceId = newId('ws');
      const all = await store(workspaceId, given);

      for (const [filter, matches] of [
        [{}, () => true],
        [{ status: 'bounced' }, ({ status }) => status === 'bounced'],
        [{ status: 'accepted' }, ({ status = 'accepted' }) => status === 'accepted'],
        [{ status: 'scheduled' }, () => false],
        [{ queue_id: 'A1' }, ({ status, queueId }) => status && queueId],
        [
          { queue_id: 'A1', status: 'accepted' },
          ({ status, queueId }) => status === 'accepted' && queueId,
        ],
        [
          { status: 'delivered', created_after: iso(10) },
          ({ status, at }) => status === 'delivered' && at >= 10,
        ],
      ]) {
        const pages = await walk(workspaceId, { ...filter, limit });
        expect([filter, idsIn(pages)]).toEqual([filter, idsOf(all.filter(matches))]);
        if (pages.length < 2) continue;
        const back = await catalog.page(
          { workspaceId },
          {
            ...filter,
            limit,
            ending_before: pages.at(-1).prev_cursor,
          },
        );
        expect(back.data).toEqual(pages.at(-2).data);
      }
    }),
    { numRuns: 6, endOnFailure: true },
  );
});

describe('behind thousands that do not match,', () => {
  const workspaceId = newId('ws');
  let all;
  beforeAll(async () => {
    const many = (count, at, message) =>
      Array.from({ length: count }, (_, n) => ({ ...message, at: at + n }));
    all = await store(workspaceId, [
      ...many(2000, 5000, { isSend: true, status: 'delivered' }),
      ...many(1100, 100, { isSend: true, status: 'deferred' }),
      { at: 2, isSend: true, status: 'bounced' },
      { at: 1, isSend: false, status: 'bounced' },
      { at: 0, isSend: true },
    ]);
  });

  test.each(['deferred', 'bounced', 'accepted'])('the %s are found', async (wanted) => {
    const { data } = await catalog.page({ workspaceId }, { status: wanted, limit: 5 });

    expect(idsOf(data)).toEqual(
      idsOf(all.filter(({ status = 'accepted' }) => status === wanted).slice(0, 5)),
    );
  });

  test('the time limit holds for all rounds together', async () => {
    const reads = { limit: -1, run: (_asker, work) => work(database) };
    const hurried = new MessageCatalog(database, history, reads);

    await expect(hurried.page({ workspaceId }, { status: 'deferred', limit: 5 })).rejects.toThrow(
      QueryTimeoutError,
    );
  });
});

test('the cursors of format version 1 go on, and refresh', async () => {
  const workspaceId = newId('ws');
  const old = await store(
    workspaceId,
    [0, 1, 2, 3].map((at) => ({ at, isSend: at % 2 === 0, status: 'delivered' })),
  );
  const snapshot = await currentSnapshot(database);
  const later = await store(
    workspaceId,
    [true, false].map((isSend) => ({ at: 1, isSend, status: 'delivered' })),
  );
  const next = encodeCursor({
    list: 'sends',
    key: ['2026-06-10 16:00:03+02', uuidOf(old[0].id)],
    until: snapshot,
  });
  const refresh = encodeCursor({ list: 'sends', since: snapshot, isRefresh: true });

  expect(idsIn(await walk(workspaceId, { limit: 2, starting_after: next }))).toEqual(
    idsOf(old.slice(1)),
  );
  expect(
    idsOf((await catalog.page({ workspaceId }, { limit: 9, ending_before: refresh })).data),
  ).toEqual(idsOf(later));
});

test.each([{ until: '1:1: rubbish' }, { until: ' ' }, { key: ['soon', 'x'] }])(
  'a cursor with %j is refused',
  async (parts) => {
    const starting_after = encodeCursor({ list: 'sends', ...parts });

    await expect(
      catalog.page({ workspaceId: newId('ws') }, { limit: 1, starting_after }),
    ).rejects.toThrow(CursorError);
  },
);

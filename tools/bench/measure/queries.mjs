// How queries slow down from 300,000 stored events to 3,000,000.
import postgres from '../../../dist/libs/infra/database/src/index.js';
import workspaces from '../../../dist/libs/features/workspaces/src/index.js';
import { cloneNineTimes } from '../../../libs/features/history/bench/enlarge.mjs';
import { scanSubjects } from '../../../libs/features/history/bench/probes.mjs';
import { startPostgres } from '../rig/deployment.mjs';
import { fillHeavy, fillMore, fillSmall, RARE } from '../rig/fill.mjs';
import { figure, heading } from '../rig/report.mjs';
import { inScratch } from '../rig/scratch.mjs';
import { startServer } from '../rig/server.mjs';
import { median, secondsFor } from '../rig/timing.mjs';
import { peakMegabytes } from '../rig/usage.mjs';

const EVENTS = 300_000;
const EXPORTED = 1_000_000;
const HEAP_MB = 128;
/** With more room for new objects than the old have left, V8 would collect all of them each time. */
const SMALL_HEAP = [`--max-old-space-size=${HEAP_MB}`, '--max-semi-space-size=16'];
const KEYS = { usual: 'benchmark-key-usual', heavy: 'benchmark-key-heavy' };
const SEARCH = '/api/v1/events/message?from=2020-01-01T00:00:00Z';
const FIND = '/v1/email/recipients?';

export function measure() {
  return inScratch(async (scratch) => {
    const { url, database } = await startPostgres(scratch);
    const urlOf = (name) => Object.assign(new URL(url), { pathname: name }).href;
    const workspace = await fill(database, urlOf);
    const small = await serve(scratch, urlOf('small'));
    const large = await serve(scratch, urlOf('large'));
    await compareSizes(small, large);
    await using(urlOf('large'), (own) => measureLarge(large, own));
    const { total_count } = await large.json(FIND);
    await using(urlOf('large'), (own) => fillMore(own, workspace, EXPORTED - total_count));
    await large.stop();

    const confined = await serve(scratch, urlOf('large'), SMALL_HEAP);
    await measureExport(confined);
    const bytes = await confined.read(`${SEARCH}&per_page=10000`, KEYS.heavy);
    figure('one page of events, from the same heap', bytes / 1e6, 'MB');
  });
}

async function compareSizes(small, large) {
  const [{ message_id: id }] = (await small.json(`${SEARCH}&recipients=${RARE.recipient}`)).results;
  const { data } = await small.json(`${FIND}limit=100`);
  // An ordinary address, so each three of its letters are in very many others.
  const address = data.map((row) => row.recipient).find((each) => /\d{6}@gmail/.test(each));
  heading('Queries: 300,000 events, and 3,000,000');
  for (const [name, route, options] of [
    ['timeline', `/v1/email/messages/${id}/events`],
    ['search by recipient', `${SEARCH}&recipients=${RARE.recipient}`],
    ['search by message', `${SEARCH}&messages=${id}`],
    ['part of an address', `${FIND}q=${address.slice(2, -6)}`],
    ['a whole address', `${FIND}q=${address}`],
    ['a queue id', `${FIND}q=${(await small.json(`/v1/email/messages/${id}`)).queue_ids[0]}`],
    ["an address's page", `/v1/email/addresses/${address}`],
    ['all recipients', FIND, { rounds: 5 }],
    ['a paste that matches all', `${FIND}q=use`, { rounds: 5 }],
    [
      "one domain's bounces",
      `${FIND}counted_as=all_bounces&recipient_domain=gmail.com`,
      { rounds: 5 },
    ],
    [
      "one domain's reasons",
      '/v1/email/stats/bounce-codes?recipient_domain=gmail.com',
      { rounds: 5 },
    ],
    [
      'a summary under two filters',
      '/v1/email/stats/summary?recipient_domain=gmail.com&tag=kind:order',
      { rounds: 5 },
    ],
    ['30-day summary', '/v1/email/stats/summary'],
    ['the same in Kathmandu', '/v1/email/stats/summary?timezone=Asia/Kathmandu'],
    ['search by a rare keyword', `${SEARCH}&subjects=${RARE.keyword}`],
    ['by a common keyword', `${SEARCH}&subjects=invoice`, { rounds: 5 }],
    ['with no filter', SEARCH, { rounds: 5 }],
  ]) {
    await compare(
      name,
      () => small.read(route),
      () => large.read(route),
      options,
    );
  }
}

async function measureLarge(api, database) {
  heading('Queries at 3,000,000 events');
  await compare(
    'rare keyword; ILIKE scan',
    () => api.read(`${SEARCH}&subjects=${RARE.keyword}`),
    () => scanSubjects(database, RARE.keyword),
    { rounds: 11 },
  );
  // Both come from links, so neither counts. Small pages keep the last as full as the first.
  const { links } = await api.json(`${SEARCH}&per_page=10`);
  await compare(
    'first page; last page',
    () => api.read(links.first),
    () => api.read(links.last),
  );
}

async function measureExport({ get, pid }) {
  heading(`A CSV file of all recipients, from a heap of ${HEAP_MB} MB`);
  let [rows, early] = [-1];
  const seconds = await secondsFor(async () => {
    for await (const chunk of (await get(`${FIND}format=csv`)).body) {
      for (const byte of chunk) if (byte === 0x0a) rows++;
      if (rows >= EXPORTED / 10) early ??= peakMegabytes(pid);
    }
  });
  if (rows !== EXPORTED) throw new Error(`the file has ${rows} rows, and not ${EXPORTED}`);
  figure(`${rows} rows`, rows / seconds, 'a second');
  figure('peak memory after a tenth of them', early, 'MB');
  figure('peak memory at the end', peakMegabytes(pid), 'MB');
}

async function fill(server, urlOf) {
  await server.query('CREATE DATABASE small');
  const workspace = await using(urlOf('small'), async (database) => {
    await postgres.migrate(database);
    const ids = {};
    for (const [name, key] of Object.entries(KEYS)) {
      ids[name] = (await workspaces.Workspaces.on(database).create(name)).id;
      await workspaces.ApiKeys.on(database).add(key, {
        workspaceId: ids[name],
        name,
        scopes: ['read'],
      });
    }
    await fillSmall(database, ids.usual, EVENTS);
    await fillHeavy(database, ids.heavy);
    await database.query('VACUUM ANALYZE');
    return ids.usual;
  });
  await server.query('CREATE DATABASE large TEMPLATE small');
  await using(urlOf('large'), async (database) => {
    await cloneNineTimes(database, workspace, RARE.recipient);
    await database.query('VACUUM ANALYZE');
  });
  return workspace;
}

async function using(url, work) {
  const database = await postgres.Database.connect(url);
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

async function serve(scratch, url, nodeFlags) {
  const env = { MAILTRAIL_DATABASE_URL: url, MAILTRAIL_QUERY_TIMEOUT: '5m' };
  const { request, pid, stop } = await startServer(scratch, ['up'], env, nodeFlags);
  const get = (route, key = KEYS.usual) => request(route, { key });
  return {
    get,
    pid,
    stop,
    json: async (route) => (await get(route)).json(),
    read: async (route, key) => (await (await get(route, key)).arrayBuffer()).byteLength,
  };
}

/** The two take turns, so that whatever else the machine does slows both. */
async function compare(name, first, second, { rounds = 61 } = {}) {
  const times = [[], []];
  for (let round = -1; round < rounds; round++) {
    for (const side of round % 2 ? [1, 0] : [0, 1]) {
      const seconds = await secondsFor([first, second][side]);
      if (round >= 0) times[side].push(1000 * seconds);
    }
  }
  const [a, b] = times.map(median);
  figure(`${name}: ${a.toFixed(0)} ms, ${b.toFixed(0)} ms`, b / a, 'times');
}

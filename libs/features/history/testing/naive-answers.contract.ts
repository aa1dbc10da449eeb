// Searches and statistics of random mail, against a plain scan of the same events. The store's
// contract asks the store itself, and the end-to-end tests ask through the API.
import fc from 'fast-check';
import { RESULT_TYPES } from '../src/rules/search/result-types';
import { projectNew } from './drive-store';
import { fold } from './naive/fold';
import { FILTERS, naiveSearch } from './naive/search';
import { atRelay, GROUPS, localBucket, naiveCounts, naiveLatency } from './naive/stats';
import { MINUTE, observationsOf, START, traffic } from './naive/traffic';

const world = fc.nat(2);
const zone = fc.constantFrom('UTC', 'Europe/Berlin', 'Asia/Kathmandu', 'America/Los_Angeles');
const at = (minutes) => new Date(START + minutes * MINUTE).toISOString();

const WINDOWS = {
  day: { grain: 'day', from: '2026-10-24', to: '2026-10-28' },
  hour: { grain: 'hour', from: at(0), to: at(4000) },
};

/** Checks those of the counts that a row has, and its latencies. */
function expectFigures(row, facts, bucketOf) {
  const shown = {
    ...row,
    ...row.bounces,
    ...row.delivery,
    ...row.delivery?.bounces,
    ...row.engagement,
  };
  const counts = Object.entries(naiveCounts(facts, bucketOf)).filter(([name]) => name in shown);
  expect(counts).not.toEqual([]);
  expect(shown).toMatchObject(Object.fromEntries(counts));

  for (const percent of row.latency ? [50, 95, 99] : []) {
    const [exact, rounded] = [naiveLatency(facts, percent), row.latency.total[`p${percent}_ms`]];
    if (exact === undefined) expect(rounded).toBeNull();
    else expect(Math.abs(rounded - exact)).toBeLessThanOrEqual(exact * 0.05);
  }
}

/** `subject()` gives the `store`, `passDays`, and `newReader`, which makes a workspace and asks about it. */
export function describeNaiveAnswers(subject) {
  const worlds = [];

  // Each workspace gets its observations in small batches over two days, and then some again.
  beforeAll(async () => {
    const { store, passDays, newReader } = subject();
    for (const sightings of fc.sample(traffic, 3)) {
      const reader = await newReader();
      const observations = observationsOf(reader.workspaceId, sightings);
      const stream = [...observations, ...observations.slice(10, 30).reverse()];
      for (let start = 0; start < stream.length; start += 8) {
        if (start === 40) await passDays(1);
        await projectNew(store, ...stream.slice(start, start + 8));
      }
      worlds.push({ reader, facts: fold(observations) });
    }
  });

  test('any search gives what a scan of all events gives, newest first', async () => {
    const filter = fc
      .constantFrom(...Object.keys(FILTERS))
      .chain((name) =>
        fc.tuple(fc.constant(name), fc.subarray(FILTERS[name].slice(1), { minLength: 1 })),
      );
    const query = fc.record({
      from: fc.constantFrom(0, 0, 130, 420).map(at),
      to: fc.constantFrom(5000, 5000, 910).map(at),
      events: fc.option(fc.subarray([...RESULT_TYPES], { minLength: 4 }), {
        nil: undefined,
        freq: 2,
      }),
      filters: fc.array(filter, { maxLength: 3 }).map((list) => {
        const filters = Object.fromEntries(list);
        return filters.ab_test_versions ? { ab_tests: ['test'], ...filters } : filters;
      }),
    });
    let found = 0;

    await fc.assert(
      fc.asyncProperty(world, query, async (index, query) => {
        const { reader, facts } = worlds[index];
        const pages = await reader.search(query, 40);

        const results = pages.flatMap((page) => page.results);
        const times = results.map(({ timestamp }) => timestamp);
        const expected = naiveSearch(facts, query);
        expect(results.map((r) => `${r.timestamp} ${r.type} ${r.event_id}`).sort()).toEqual(
          expected,
        );
        expect(times).toEqual(times.toSorted().reverse());
        expect(pages.map((page) => page.total)).toEqual(pages.map(() => expected.length));
        found += expected.length;
      }),
      { numRuns: 60 },
    );
    expect(found).toBeGreaterThan(500);
  });

  test('summaries and series count what a scan counts, in any time zone and under any filter', async () => {
    const filters = {
      '': () => true,
      'category=transactional': (f) => f.message.category === 'transactional',
      'tag=plan': (f) => f.message.tags.some(({ name }) => name === 'plan'),
      'tag=plan:paid': (f) => GROUPS.tags(f).includes('plan:paid'),
      'sending_domain=SHOP.example': (f) => GROUPS['sending-domains'](f).includes('shop.example'),
      'recipient_domain=gmail.com': (f) => f.address.endsWith('@gmail.com') && !atRelay(f),
      'sending_ip=192.0.2.1': (f) => GROUPS['sending-ips'](f).includes('192.0.2.1'),
      'template=receipt': (f) => f.message.labels.template_id === 'receipt',
      'subaccount_id=1': (f) => f.message.labels.subaccount_id === '1',
    };
    const choices = [
      world,
      zone,
      fc.constantFrom('day', 'hour'),
      fc.constantFrom(...Object.keys(filters)),
    ];

    await fc.assert(
      fc.asyncProperty(...choices, async (index, zone, grain, filter) => {
        const { reader } = worlds[index];
        const facts = worlds[index].facts.filter(filters[filter]);
        const bucketOf = localBucket(zone, grain);
        const query = { ...WINDOWS[grain], zone, filter };
        const sends = (isInside) => {
          const sent = facts.filter(
            (f) => f.type === 'email.accepted' && isInside(f.message.accepted_at),
          );
          return new Set(sent.map((f) => f.emailId)).size;
        };

        const summary = await reader.summary(query);
        expectFigures(summary, facts, bucketOf);
        expect(summary.sends_accepted).toBe(sends(() => true));

        const buckets = new Map(
          facts.flatMap((f) => [f.occurred_at, f.message.accepted_at]).map((t) => [t, bucketOf(t)]),
        );
        for (const point of (await reader.series(query)).data) {
          const bucket = grain === 'day' ? point.bucket : bucketOf(point.bucket);
          const isInside = (time) => buckets.get(time) === bucket;
          expectFigures(
            point,
            facts.filter((f) => isInside(f.occurred_at)),
            bucketOf,
          );
          expect(point.sends_accepted).toBe(sends(isInside));
        }
      }),
      { numRuns: 25 },
    );
  });

  test.each(Object.keys(GROUPS))('the rows of %s count what a scan counts', async (route) => {
    const day = fc.constantFrom('2026-10-24', '2026-10-25');
    await fc.assert(
      fc.asyncProperty(world, zone, day, async (index, zone, from) => {
        const { reader } = worlds[index];
        const bucketOf = localBucket(zone, 'day');
        const facts = worlds[index].facts.filter((f) => bucketOf(f.occurred_at) >= from);
        const { data, total } = await reader.breakdown(route, { ...WINDOWS.day, from, zone });

        const nameOf = (row) => Object.values(row)[0];
        const names = new Set(facts.flatMap(GROUPS[route]).filter(Boolean));
        expect([total, new Set(data.map(nameOf))]).toEqual([names.size, names]);
        for (const row of data) {
          expectFigures(
            row,
            facts.filter((f) => GROUPS[route](f).includes(nameOf(row))),
            bucketOf,
          );
        }
      }),
      { numRuns: 4 },
    );
  });

  test('rows are ranked by the figure that they show, for every sort', async () => {
    const { reader } = worlds[0];
    const sorts = await reader.sorts('recipient-domains');

    expect(sorts).toHaveLength(32);
    for (const sort of sorts) {
      const { data } = await reader.breakdown('recipient-domains', {
        ...WINDOWS.day,
        zone: 'UTC',
        sort,
      });
      const values = data.map(
        ({ delivery, engagement }) =>
          ({ ...delivery, ...delivery.bounces, ...engagement })[sort.replace('bounces.', '')],
      );
      expect(values).not.toContain(undefined);
      expect([sort, values]).toEqual([sort, values.toSorted((a, b) => (b ?? -1) - (a ?? -1))]);
    }
  });
}

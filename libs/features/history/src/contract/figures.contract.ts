// Each figure of the statistics against the list behind it, on random mail and random journeys.
import fc from 'fast-check';
import { MINUTE, observationsOf, START, traffic } from '../../testing/naive/traffic';
import { BREAKDOWNS } from '../rules/counts/breakdowns';
import { FIGURES } from '../rules/counts/counters';
import { ExpiredTimelinesError } from '../rules/counts/selection';
import { boundsOf, bucketAt } from '../rules/counts/window';
import { Statistics } from '../statistics';
import { journeyTraffic, legsIn } from './journey-traffic.contract';
import { newWorkspace } from './workspace.contract';
import { JUNE } from '../../testing';

const GROUPS = [
  { dimension: 'category', value: 'transactional' },
  { dimension: 'sending_domain', value: 'shop.example' },
  { dimension: 'template', value: 'receipt' },
  { dimension: 'tag', value: 'plan:paid' },
  { dimension: 'tag_name', value: 'plan' },
  { dimension: 'recipient_domain', value: 'gmail.com' },
  { dimension: 'mailbox_provider', value: 'gmail' },
  { dimension: 'sending_ip', value: '192.0.2.1' },
  { dimension: 'subaccount', value: '1' },
];

/** Most begin between two events of one recipient. */
const window = fc
  .record({
    grain: fc.constantFrom('day', 'hour'),
    zone: fc.constantFrom('UTC', 'Europe/Berlin', 'Asia/Kathmandu'),
    after: fc.constantFrom(0, 300, 1400),
  })
  .map(({ grain, zone, after }) => ({
    grain,
    zone,
    first: bucketAt(START + after * MINUTE, grain, zone),
    length: grain === 'day' ? 4 : 50,
  }));

function figuresIn(row) {
  const shown = { ...row, ...row.delivery, ...row.engagement };
  const types = Object.entries(shown.bounces ?? {}).map(([type, n]) => [`bounces.${type}`, n]);
  return [...Object.entries(shown), ...types].filter(([name]) => FIGURES.includes(name));
}

export function describeFigures(subject) {
  let own, statistics;
  beforeAll(async () => {
    own = newWorkspace(subject());
    statistics = new Statistics(own.store);
    const [first, second] = fc.sample(traffic, 2);
    const delayed = (each, index) =>
      each.event.type === 'email.delivered' && index % 2
        ? {
            ...each,
            event: { ...each.event, detail: { ...each.event.detail, delay_ms: index ** 3 } },
          }
        : each;
    const observations = observationsOf(own.id, [...first, ...second]).map(delayed);
    for (let start = 0; start < observations.length; start += 40) {
      await own.project(...observations.slice(start, start + 40));
    }
    await own.project(...legsIn(own.id, fc.sample(journeyTraffic, 1)[0]));
  });

  /** Answers how many recipients the lists have. */
  async function expectLists(row, groups, bounds) {
    const [occurred_after, occurred_before] = [bounds[0], bounds.at(-1)].map((time) =>
      new Date(time).toISOString(),
    );
    const figures = figuresIn(row).filter(([name, count]) => count > 0 || !name.includes('.'));
    const lists = figures.map(async ([counted_as]) => {
      const filter = { counted_as, groups, occurred_after, occurred_before };
      return [counted_as, (await own.find(filter, { limit: 1 })).total_count];
    });
    expect([groups, await Promise.all(lists)]).toEqual([groups, figures]);
    return figures.reduce((sum, [, count]) => sum + count, 0);
  }

  test('each figure of a summary and of a series is as long as its list, under any filters', async () => {
    let listed = 0;
    await fc.assert(
      fc.asyncProperty(window, fc.subarray(GROUPS, { maxLength: 2 }), async (window, groups) => {
        const scope = { workspaceId: own.id, window, groups, countsRecipients: true };
        const bounds = boundsOf(window);
        listed += await expectLists(await statistics.summary(scope, false), groups, bounds);
        const { data } = await statistics.series(scope);
        await expectLists(data[1], groups, bounds.slice(1, 3));
      }),
      { numRuns: 6, examples: [[{ ...JUNE, first: Date.UTC(2026, 0, 1), length: 365 }, []]] },
    );
    expect(listed).toBeGreaterThan(100);
  });

  test.each(Object.keys(BREAKDOWNS).filter((route) => !BREAKDOWNS[route].isPaired))(
    'so is each figure of the first row of %s',
    async (route) => {
      const breakdown = BREAKDOWNS[route];
      const [whole] = fc
        .sample(window, 1)
        .map((each) => ({ ...each, first: bucketAt(START, each.grain, each.zone) }));
      for (const groups of [[], [GROUPS[4]]]) {
        const scope = { workspaceId: own.id, window: whole, groups, countsRecipients: true };
        const { data } = await statistics.breakdown(scope, breakdown, {
          sort: breakdown.defaultSort,
          limit: 1,
        });
        const group = { dimension: breakdown.dimension, value: Object.values(data[0])[0] };
        expect(await expectLists(data[0], [...groups, group], boundsOf(whole))).toBeGreaterThan(0);
      }
    },
  );

  test('one group counts alike alone and among several, to the last latency', async () => {
    const figures = async (scope) => [
      { ...(await statistics.summary(scope, false)), period: null },
      (await statistics.series(scope)).data,
    ];
    for (const group of GROUPS) {
      const [[some, countsRecipients]] = fc.sample(fc.tuple(window, fc.boolean()), {
        seed: GROUPS.indexOf(group),
        numRuns: 1,
      });
      const scope = { workspaceId: own.id, window: some, countsRecipients };

      expect(await figures({ ...scope, groups: [group, group] })).toEqual(
        await figures({ ...scope, groups: [group] }),
      );
    }
  });

  test('a late bounce counts once wherever its delivery does, and an automatic reply is none', async () => {
    const { id, observer, project } = newWorkspace(subject());
    const see = observer();
    const late = { bounce_type: 'hard', bounce_class: 10, enhanced_status: '5.1.1' };
    await project(
      see('email.delivered', { recipient: 'ann@gmail.com', detail: { sending_ip: '192.0.2.1' } }),
      see('email.out_of_band_bounce', { recipient: 'ann@gmail.com', after: 9, detail: late }),
      see('email.out_of_band_bounce', { recipient: 'ann@gmail.com', after: 99, detail: late }),
      see('email.delivered', { recipient: 'bo@gmail.com' }),
      see('email.out_of_band_bounce', { recipient: 'bo@gmail.com', detail: { bounce_class: 60 } }),
    );
    const rowsOf = async (route, countsRecipients) => {
      const scope = { workspaceId: id, window: JUNE, countsRecipients };
      const ranking = { sort: 'all_bounces', limit: 9 };
      const { data } = await statistics.breakdown(scope, BREAKDOWNS[route], ranking);
      return data.map((row) => [Object.values(row)[0], (row.delivery ?? row).oob_bounces]);
    };
    const routes = ['recipient-domains', 'mailbox-providers', 'sending-ips', 'bounce-codes'];

    expect(await Promise.all(routes.map((route) => rowsOf(route, true)))).toEqual(
      ['gmail.com', 'gmail', '192.0.2.1', '5.1.1'].map((name) => [[name, 1]]),
    );
    expect(await Promise.all(routes.map((route) => rowsOf(route, false)))).toEqual([
      [['gmail.com', 3]],
      [['gmail', undefined]],
      [['192.0.2.1', 0]],
      [],
    ]);
  });

  test('a late bounce takes back its own delivery, and not that of other mail on its day', async () => {
    const { id, observer, project } = newWorkspace(subject());
    const see = observer();
    await project(
      see('email.delivered'),
      see('email.out_of_band_bounce', { after: 86_400 }),
      see('email.delivered', { recipient: 'bo@example.com', after: 86_400 }),
    );

    const { data } = await statistics.series({
      workspaceId: id,
      window: JUNE,
      countsRecipients: true,
    });

    expect(data.slice(9, 11).map(({ delivery }) => delivery)).toMatchObject([
      { delivered: 1, effective_delivered: 0, all_bounces: 0, delivery_rate: null },
      {
        delivered: 1,
        effective_delivered: 1,
        all_bounces: 1,
        delivery_rate: 0.5,
        bounce_rate: 0.5,
      },
    ]);
  });

  test('once mail has expired, a window says from when it is complete, and groups cannot be combined before then', async () => {
    const { id, observer, project } = newWorkspace(subject());
    await project(observer()('email.delivered'));
    await subject().passDays(2);
    await subject().passDays(11);
    const summary = (groups, window = JUNE) =>
      statistics.summary({ workspaceId: id, window, groups }, false);
    const later = { ...JUNE, first: Date.UTC(2026, 5, 11) };

    expect((await summary([])).period.complete_from).toBe('2026-06-11T00:00:00.000Z');
    await expect(summary(GROUPS.slice(0, 2))).rejects.toThrow(ExpiredTimelinesError);
    expect((await summary(GROUPS.slice(0, 2), later)).period.complete_from).toBeNull();
  });
}

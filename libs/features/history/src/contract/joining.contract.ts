import { OutageError } from '@mailtrail/events';
import { markingHandOffs, recipientIdOf } from '@mailtrail/lifecycle';
import { eraseOne, mailgunLeg, postfixLeg, sesLeg } from '@mailtrail/testing';
import fc from 'fast-check';
import { NOTHING_CORRECTED } from '../../testing';
import { journeyTraffic, legsIn } from './journey-traffic.contract';
import { newWorkspace, typesOf } from './workspace.contract';

const ANN = 'ann@example.com';
const BO = { recipient: 'bo@example.org' };

export function describeJoining(subject) {
  function relayed() {
    const own = newWorkspace(subject());
    const app = postfixLeg(own.id, 'app', 'A1B2C3');
    const edge = postfixLeg(own.id, 'edge', 'B1B2C3', { at: 1, subject: 'Hello' });
    const timeline = async () => typesOf(await own.events(app.emailId));
    return { ...own, app, edge, timeline, handOff: app.handsTo(edge) };
  }
  const outline = ({ before, after }) =>
    [before, after].map((event) => event?.type.slice('email.'.length) ?? '-').join(' > ');

  test('a later leg corrects the hand-off, and only its own outcome is news', async () => {
    const { project, corrections, counts, timeline, handOff, edge } = relayed();
    const delivery = (await project(handOff)).at(-1);

    expect(typesOf(await project(edge.bounces()))).toBe('bounced');

    expect((await corrections()).map(({ before, after }) => [before, after])).toEqual([
      [delivery, undefined],
    ]);
    expect([await timeline(), await counts()]).toEqual([
      'accepted processed bounced',
      [1, 1, 0, 0],
    ]);
    expect(await corrections()).toEqual([]);
  });

  test('an earlier leg takes over the message, publishes nothing twice, and leaves every id answering', async () => {
    const own = relayed();
    const { store, id, reach, app, edge } = own;
    const [{ recipient_id }] = await own.project(edge.bounces());

    expect(await own.project(own.handOff)).toEqual([]);

    const corrections = await own.corrections();
    expect(corrections.map(outline)).toEqual([
      'accepted > accepted',
      'processed > processed',
      'bounced > bounced',
    ]);
    for (const { after } of corrections)
      expect(await store.getEvents(id, [after.id])).toEqual([after]);
    expect([await own.list(), await own.counts()]).toEqual([[app.emailId], [1, 1, 0, 0]]);
    expect(await store.findMessageId(reach, edge.emailId)).toBe(app.emailId);
    const events = await store.listEvents(reach, app.emailId, { limit: 9, recipient_id });
    expect(events.data.map((e) => e.recipient_id)).toEqual(
      Array(3).fill(recipientIdOf(app.emailId, ANN)),
    );
  });

  test("every leg's id finds the message, in lists and in searches", async () => {
    const { id, project, list, searchPage, app, edge, handOff } = relayed();
    const ses = sesLeg(id, 1);
    const sesId = ses.answer.response.slice('250 Ok '.length);
    await project(handOff, edge.handsTo(ses), ses.tell('email.delivered'));

    for (const queue_id of ['A1B2C3', 'B1B2C3', sesId])
      expect(await list({ queue_id })).toEqual([app.emailId]);
    for (const filters of [
      { queue_ids: ['B1B2C3'] },
      { messages: [sesId] },
      { messages: [ses.emailId] },
    ]) {
      expect((await searchPage({ filters })).total).toBe(2);
    }
  });

  test('a hand-off to a named relay is never a delivery', async () => {
    const { project, recipients, corrections, handOff, app, edge } = relayed();

    expect(typesOf(await project(markingHandOffs(['edge.*'])(handOff)))).toBe('accepted processed');
    expect(await recipients(app.emailId)).toMatchObject([
      { status: 'processed', handed_to: 'edge.shop.example' },
    ]);

    expect(typesOf(await project(edge.tell('email.delivered')))).toBe('delivered');
    expect(await corrections()).toEqual([]);
  });

  test('a log that is read again is told by the relays that are named by then', async () => {
    const { project, timeline, counts, handOff } = relayed();
    await project(handOff);

    await project(markingHandOffs(['edge.*'])(handOff));
    expect([await timeline(), await counts()]).toEqual(['accepted processed', [1, 1, 0, 0]]);

    await project(handOff);
    expect([await timeline(), await counts()]).toEqual([
      'accepted processed delivered',
      [1, 1, 1, 0],
    ]);
  });

  test('a second hand-off that fits as well parts the legs again', async () => {
    const { id, project, list, message, timeline, counts, handOff, app, edge } = relayed();
    await project(handOff, edge.bounces());

    await project(postfixLeg(id, 'app', 'A2B2C3').handsTo(edge));

    expect([(await list()).length, await timeline(), await counts()]).toEqual([
      3,
      'accepted processed delivered',
      [3, 3, 2, 0],
    ]);
    expect(await message(app.emailId)).toMatchObject({ subject: '', queue_ids: ['A1B2C3'] });
    expect(await message(edge.emailId)).toMatchObject({ subject: 'Hello', status: 'bounced' });
  });

  test('a search that began before legs joined shows all that it counted', async () => {
    const { project, searchPage, searchPages, handOff, edge } = relayed();
    await project(edge.bounces(), edge.bounces(BO));
    const first = await searchPage({ perPage: 1 });

    await project(handOff);

    const rest = await searchPages({ perPage: 1, cursor: first.cursors.next });
    const ids = [first, ...rest].flatMap(({ results }) => results.map((result) => result.event_id));
    expect(new Set(ids).size).toBe(4);
  });

  test('any order, any batches and any repeats of legs end in the same messages and counts', async () => {
    const arrivals = journeyTraffic.chain((traffic) => {
      const indexes = [...legsIn('ws', traffic).keys(), 0, 0];
      const order = fc.shuffledSubarray(indexes, { minLength: indexes.length });
      return fc.tuple(fc.constant(traffic), order, fc.integer({ min: 1, max: 8 }));
    });

    await fc.assert(
      fc.asyncProperty(arrivals, async ([traffic, order, size]) => {
        const [whole, pieced] = [newWorkspace(subject()), newWorkspace(subject())];
        const observations = legsIn(whole.id, traffic);
        await whole.project(...observations);
        const shuffled = order.map((index) => ({
          ...observations[index],
          workspace_id: pieced.id,
        }));
        const followed = new Map();
        while (shuffled.length > 0) {
          for (const event of await pieced.project(...shuffled.splice(0, size)))
            followed.set(event.id, event);
          for (const { before, after } of await pieced.corrections()) {
            if (before && followed.get(before.id)?.recipient_id === before.recipient_id)
              followed.delete(before.id);
            if (after) followed.set(after.id, after);
          }
        }

        const timelines = await pieced.timelines();
        expect(timelines).toEqual(await whole.timelines());
        expect(await pieced.figures()).toEqual(await whole.figures());
        expect((await pieced.store.rebuild(pieced.id)).corrected).toEqual(NOTHING_CORRECTED);
        const brief = (events) =>
          events.map((e) => [e.id, e.recipient_id, e.type, e.occurred_at].join()).sort();
        expect(brief([...followed.values()])).toEqual(
          brief(timelines.flatMap(({ events }) => events)),
        );
      }),
      { numRuns: 6, endOnFailure: true },
    );
  });

  test('copies that store the legs of the same mail at once join them all', async () => {
    const own = newWorkspace(subject());
    const chains = Array.from({ length: 30 }, (_, n) => {
      const [app, edge] = ['app', 'edge'].map((host) => postfixLeg(own.id, host, `${host}-0${n}`));
      const ses = sesLeg(own.id, n);
      return [app.handsTo(edge), edge.handsTo(ses), ses.bounces()];
    });
    // As a consumer does, each tries again if it has lost a race.
    const project = (batch) =>
      own.project(...batch).catch((error) => {
        if (!(error instanceof OutageError)) throw error;
        return project(batch);
      });

    await Promise.all(
      [0, 1, 2].map(async (place) => {
        const legs = chains.map((chain) => chain[place]);
        while (legs.length > 0) await project(legs.splice(0, 5));
      }),
    );

    expect((await own.list({ status: 'bounced' })).sort()).toEqual(
      chains.map(([{ email_id }]) => email_id).sort(),
    );
    expect(await own.counts()).toEqual([30, 30, 0, 0]);
  });

  test("a leg's recipients can join different messages, and those that join none stay", async () => {
    const own = newWorkspace(subject());
    const [app, mailgun] = [postfixLeg(own.id, 'app', 'A1B2C3'), mailgunLeg(own.id)];
    await own.project(mailgun.bounces(), mailgun.tell('email.delivered', BO));

    await own.project(app.handsTo(mailgun));

    expect(await own.message(app.emailId)).toMatchObject({
      status: 'bounced',
      to: [{ email: ANN }],
    });
    expect(await own.message(mailgun.emailId)).toMatchObject({
      status: 'delivered',
      to: [{ email: BO.recipient }],
    });
    expect((await own.store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
  });

  test('an erasure takes the address out of every leg', async () => {
    const own = relayed();
    const { id, store, app, edge } = own;
    const quoted = edge.bounces({ ...BO, detail: { bounce_description: `550 ask ${ANN}` } });
    await own.project(own.handOff, edge.tell('email.delivered'), app.handsTo(edge, BO), quoted);
    const erase = () => eraseOne(id, ANN, (batch) => store.erase(batch));

    await erase();

    const timelines = await own.timelines();
    expect(timelines).toMatchObject([
      { recipients: [{ ...BO, status: 'bounced', path: [{}, {}] }] },
    ]);
    expect(JSON.stringify([timelines, await own.corrections()])).not.toMatch(/ann@/i);
    expect(await own.counts()).toEqual([1, 1, 0, 0]);
    expect((await store.rebuild(id)).corrected).toEqual(NOTHING_CORRECTED);
    expect(await erase()).toBe(0);
  });

  test('legs join days apart, expire together, and count once when they are read again', async () => {
    const { store, reach, project, counts, timeline, list, handOff, app, edge } = relayed();
    const bounce = edge.bounces();
    const pass = async (...stretches) => {
      for (const days of stretches) await subject().passDays(days);
    };
    await project(bounce);
    await pass(1, 8);
    await project(handOff);
    await pass(1, 8);
    expect(await store.findMessageId(reach, edge.emailId)).toBe(app.emailId);
    await pass(2);
    expect(await list()).toEqual([]);

    for (const observation of [handOff, bounce]) {
      expect(await project(observation)).toEqual([]);
      expect([await timeline(), await counts()]).toEqual([
        'accepted processed bounced',
        [1, 1, 0, 0],
      ]);
    }
    expect(await list()).toEqual([app.emailId]);
  });

  test('a leg that is still active joins however long ago it began', async () => {
    const { project, timeline, handOff, edge } = relayed();
    await project(edge.tell('email.deferred'));
    for (const days of [1, 4]) await subject().passDays(days);
    await project(edge.bounces({ at: 9 }));
    for (const days of [1, 7]) await subject().passDays(days);

    await project(handOff);

    expect(await timeline()).toBe('accepted processed deferred bounced');
  });

  test('a record that comes again gives its events under the ids that it gave them at first', async () => {
    const { store, project, handOff, edge } = relayed();
    const again = () => store.project([{ value: handOff, record: { partition: 7, offset: 7 } }]);
    const idsOf = (events) => events.map(({ id }) => id);
    const first = await again();

    await project(edge.tell('email.delivered'));

    expect(idsOf(await again())).toEqual(idsOf(first));
  });

  test('a backfill says so on its events and corrections, and is left out of a replay', async () => {
    const { store, id, project, corrections, handOff, edge } = relayed();

    const events = [
      ...(await project(
        { ...handOff, is_backfill: true },
        postfixLeg(id, 'app', 'A2B2C3').bounces(BO),
      )),
      ...(await project({ ...edge.bounces(), is_backfill: true })),
    ];

    const live = events.filter(({ is_backfill }) => !is_backfill);
    expect(live.map(({ recipient }) => recipient)).toEqual(Array(3).fill(BO.recipient));
    expect(await corrections()).toMatchObject([{ is_backfill: true }]);
    const range = {
      since: '2020-01-01T00:00:00Z',
      until: '2100-01-01T00:00:00Z',
      after_id: '0'.repeat(32),
      limit: 9,
    };
    expect(await store.replay(id, { ...range, types: ['email.bounced'] })).toEqual([live[2]]);
  });
}

import { OutageError } from '@mailtrail/events';
import fc from 'fast-check';
import { NOTHING_CORRECTED, observationsOf, traffic } from '../../testing';
import { newWorkspace, typesOf } from './workspace.contract';

export function describeProjecting(subject) {
  test('the events that a batch gives can be read, in the same form, once it has been given them', async () => {
    const own = newWorkspace(subject());
    const delivered = own.observer({
      tags: [{ name: 'order', value: '7' }],
      metadata: { cart: 2 },
    })('email.delivered', { detail: { response: '250 OK' } });

    const events = await own.project(delivered);

    expect(typesOf(events)).toBe('accepted processed delivered');
    for (const event of events)
      expect(await own.store.getEvents(own.id, [event.id])).toEqual([event]);
    expect(await own.message(delivered.email_id)).toMatchObject({
      status: 'delivered',
      metadata: { cart: 2 },
    });
  });

  test('a record that comes again gives its events again, and a repeat in another record none', async () => {
    const own = newWorkspace(subject());
    const value = own.observer()('email.delivered');
    const at = (partition, offset) => own.store.project([{ value, record: { partition, offset } }]);

    const first = await at(1, 5);

    expect([await at(1, 5), await at(1, 6), await at(2, 5)]).toEqual([first, [], []]);
    expect(await own.counts()).toEqual([1, 1, 1, 0]);
    expect((await own.searchPage()).total).toBe(2);
  });

  test('any order, any batches and any repeats end in the same timelines and counts', async () => {
    const arrivals = traffic.chain((sightings) => {
      const indexes = [...sightings.keys(), 0, 1, 2];
      const order = fc.shuffledSubarray(indexes, { minLength: indexes.length });
      return fc.tuple(fc.constant(sightings), order, fc.integer({ min: 3, max: 30 }));
    });

    await fc.assert(
      fc.asyncProperty(arrivals, async ([sightings, order, size]) => {
        const [whole, pieced] = [newWorkspace(subject()), newWorkspace(subject())];
        await whole.project(...observationsOf(whole.id, sightings));
        const observations = observationsOf(pieced.id, sightings);
        const shuffled = order.map((index) => observations[index]);
        while (shuffled.length > 0) await pieced.project(...shuffled.splice(0, size));

        expect(await pieced.timelines()).toEqual(await whole.timelines());
        expect(await pieced.figures()).toEqual(await whole.figures());
        expect((await pieced.store.rebuild(pieced.id)).corrected).toEqual(NOTHING_CORRECTED);
      }),
      { numRuns: 3, endOnFailure: true },
    );
  });

  test('copies that project one message at once store and count it once, and give each event once', async () => {
    const own = newWorkspace(subject());
    const see = own.observer();
    const recipients = ['ann', 'bo', 'cy', 'di'].map((name) => `${name}@example.com`);
    // As a consumer does, each tries again if it has lost a race.
    const project = (observation) =>
      own.project(observation).catch((error) => {
        if (!(error instanceof OutageError)) throw error;
        return project(observation);
      });

    const given = await Promise.all(
      recipients.map((recipient) => project(see('email.delivered', { recipient }))),
    );

    expect(given.map(typesOf)).toEqual(recipients.map(() => 'accepted processed delivered'));
    expect(await own.timelines()).toMatchObject([{ message: { delivered_count: 4 } }]);
    expect(await own.counts()).toEqual([1, 4, 4, 0]);
  });

  test('a late delivery corrects a reported bounce, which stays the same event', async () => {
    const own = newWorkspace(subject());
    const see = own.observer();
    const report = see('email.bounced', {
      after: 60,
      detail: { bounce_type: 'hard', from_report: true },
    });
    const bounce = (await own.project(report)).at(-1);

    const given = await own.project(see('email.delivered'));

    expect(typesOf(given)).toBe('delivered');
    expect((await own.events(report.email_id)).at(-1)).toMatchObject({
      type: 'email.out_of_band_bounce',
      id: bounce.id,
    });
    expect((await own.summary()).delivery).toMatchObject({
      delivered: 1,
      bounced: 0,
      oob_bounces: 1,
    });
  });

  test('a workspace sees nothing of another, also under the same ids', async () => {
    const [own, other] = [newWorkspace(subject()), newWorkspace(subject())];
    const delivered = own.observer({ message_id_header: 'one@shop.example' })('email.delivered');
    const [{ id: eventId }] = await own.project(delivered);
    const { store } = own;
    const emailId = delivered.email_id;

    expect([
      await other.list(),
      await other.recipients(emailId),
      await other.events(emailId),
      await store.getMessages(other.reach, [emailId]),
      (await other.searchPage()).results,
      ...(await store.findCopies(other.id, [{ messageId: 'one@shop.example', addresses: [] }])),
    ]).toEqual([[], [], [], [], [], []]);
    expect(await store.findMessageId(other.reach, emailId)).toBeUndefined();
    expect(await store.getEvents(other.id, [eventId])).toEqual([]);

    await other.project({
      ...delivered,
      workspace_id: other.id,
      event: { ...delivered.event, type: 'email.complained' },
    });
    expect([await own.counts(), await other.counts()]).toEqual([
      [1, 1, 1, 0],
      [1, 1, 0, 1],
    ]);
    expect(await own.message(emailId)).toMatchObject({ status: 'delivered' });
  });
}

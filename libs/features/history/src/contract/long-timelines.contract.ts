import { eraseOne, postfixLeg, secondsOn, sesLeg } from '@mailtrail/testing';
import fc from 'fast-check';
import { NOTHING_CORRECTED } from '../../testing';
import { newWorkspace } from './workspace.contract';

const HOUR = 3600;
const at = (observation, seconds, detail = {}) => ({
  ...observation,
  event: { ...observation.event, occurred_at: secondsOn(seconds), detail },
});

/** Hours apart or in the same second, so that it matters which event comes next to which. */
const recurring = fc.record({
  type: fc.constantFrom('email.opened', 'email.opened', 'email.clicked', 'email.deferred'),
  seconds: fc.integer({ min: 0, max: 900 }).map((n) => 1 + (n * HOUR) / 2),
  isOfLastLeg: fc.boolean(),
  country: fc.constantFrom(undefined, 'DE', 'FR'),
  is_prefetched: fc.constantFrom(undefined, true),
  sending_ip: fc.constantFrom(undefined, '192.0.2.1'),
});

/** `subject()` also gives `rowsRead(work)`, the number of rows that the store read meanwhile. */
export function describeLongTimelines(subject) {
  function relayed() {
    const own = newWorkspace(subject());
    const [app, ses] = [postfixLeg(own.id, 'app', 'A1B2C3'), sesLeg(own.id, 1, { at: 5 })];
    const opens = (leg, count, from = 0) =>
      Array.from({ length: count }, (_, n) => at(leg.tell('email.opened'), 60 + from + n));
    const corrected = async () => (await own.store.rebuild(own.id)).corrected;
    return { ...own, app, ses, opens, corrected };
  }

  test.each(['one leg', 'two legs'])(
    'one more open among thousands reads a few rows, on a journey of %s',
    async (legs) => {
      const { project, recipients, app, ses, opens, corrected } = relayed();
      const [first, last] = legs === 'one leg' ? [ses, ses] : [app, ses];
      if (first !== last) await project(app.handsTo(ses));
      await project(last.tell('email.delivered'), ...opens(last, 2000));
      const [open] = opens(last, 1, 1000.5);

      const cost = await subject().rowsRead(async () => {
        expect(await project(open)).toMatchObject([{ id: open.event.id }]);
        expect(await project(open)).toEqual([]);
      });

      expect(cost).toBeLessThan(200);
      expect(await recipients(first.emailId)).toMatchObject([
        { status: 'delivered', open_count: 2001 },
      ]);
      expect(await corrected()).toEqual(NOTHING_CORRECTED);
    },
  );

  test('one more attempt on a message with thousands of recipients reads a few rows', async () => {
    const { project, message, app } = relayed();
    const to = (n) => ({ recipient: `user${n}@example.com` });
    await project(...Array.from({ length: 1000 }, (_, n) => app.tell('email.deferred', to(n))));

    const cost = await subject().rowsRead(() => project(app.tell('email.delivered', to(7))));

    expect(cost).toBeLessThan(100);
    expect(await message(app.emailId)).toMatchObject({ deferred_count: 999, delivered_count: 1 });
  });

  test('in any order, a long timeline is stored and counted as a rebuild would have it', async () => {
    const plans = fc.array(recurring, { minLength: 270, maxLength: 270 });
    const late = fc.shuffledSubarray([...Array(76).keys()], { minLength: 76 });
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.noBias(plans)), fc.noShrink(late), async (plan, order) => {
        const { project, recipients, app, ses, corrected } = relayed();
        const told = plan.map(({ type, seconds, isOfLastLeg, ...detail }, n) =>
          at(
            (isOfLastLeg && n % 4 === 0 ? app : ses).tell(type),
            seconds,
            JSON.parse(JSON.stringify(detail)),
          ),
        );
        const delivered = ses.tell('email.delivered');
        const news = [
          ...told.slice(240),
          // Repeats, and better accounts that move an event and change its kind.
          ...told.slice(0, 10),
          ...told.slice(10, 40).map((each, n) => at(each, 1 + n * HOUR, { country: 'SE' })),
          // Each of these bears on all the others.
          app.handsTo(ses),
          delivered,
          { ...delivered, message: { ...delivered.message, category: 'transactional' } },
          at(ses.tell('email.opened'), 50, { mailbox_provider: 'Postbox' }),
          at(ses.tell('email.opened'), 0),
          ses.tell('email.complained'),
        ];

        await project(...told.slice(0, 240));
        for (let n = 0; n < order.length; n += 4) {
          await project(...order.slice(n, n + 4).map((index) => news[index]));
        }

        const count = (type) => plan.filter((each) => each.type === type).length;
        expect(await recipients(app.emailId)).toMatchObject([
          {
            status: 'complained',
            open_count: count('email.opened') + 2,
            click_count: count('email.clicked'),
            deferral_count: count('email.deferred'),
          },
        ]);
        expect(await corrected()).toEqual(NOTHING_CORRECTED);
      }),
      { numRuns: 3 },
    );
  });

  test("a later leg's long timeline that has expired is not counted again", async () => {
    const { project, figures, app, ses, opens } = relayed();
    const told = [ses.tell('email.delivered'), ...opens(ses, 250)];
    await project(app.handsTo(ses), ...told);
    const before = await figures();
    for (const days of [1, 9, 1]) await subject().passDays(days);

    expect(await project(...told)).toEqual([]);
    expect(await figures()).toEqual(before);
  });

  test('erasing an address takes a long timeline and its counts', async () => {
    const { id, store, project, list, summary, app, ses, opens } = relayed();
    await project(app.handsTo(ses), ses.tell('email.delivered'), ...opens(ses, 250));

    await eraseOne(id, 'ann@example.com', (batch) => store.erase(batch));

    expect([await list(), (await summary()).engagement.opens]).toEqual([[], 0]);
  });
}

import { EMAIL_EVENT_TYPES, uuidOf } from '@mailtrail/events';
import { OTHER_COPIES } from '@mailtrail/sources';
import { postfixLeg } from '@mailtrail/testing';
import { ALL_TIME } from '../../testing';
import { newWorkspace, typesOf } from './workspace.contract';

const ACCEPTED = Date.parse('2026-06-10T14:00:00Z');

export function describeLookUps(subject) {
  test('a replay gives the events as they were published, in stretches that miss and repeat none', async () => {
    const own = newWorkspace(subject());
    const published = [];
    for (let batch = 0; batch < 3; batch++) {
      const see = own.observer({ tags: [{ name: 'batch', value: String(batch) }] });
      published.push(
        ...(await own.project(see('email.delivered'), see('email.opened', { after: 5 }))),
      );
    }
    const all = {
      since: ALL_TIME.from,
      after_id: '0'.repeat(32),
      until: ALL_TIME.to,
      types: EMAIL_EVENT_TYPES,
      limit: 5,
    };

    const replayed = [];
    for (let range = all, events; (events = await own.store.replay(own.id, range)).length > 0;) {
      replayed.push(...events);
      range = { ...all, since: events.at(-1).recorded_at, after_id: uuidOf(events.at(-1).id) };
    }

    expect(replayed).toEqual(
      published.toSorted((a, b) => (a.recorded_at + a.id < b.recorded_at + b.id ? -1 : 1)),
    );
    expect(typesOf(await own.store.replay(own.id, { ...all, types: ['email.opened'] }))).toBe(
      'opened opened opened',
    );
    expect(await own.store.replay(own.id, { ...all, until: replayed[0].recorded_at })).toEqual([]);
  });

  test('events carry their subaccount, a label that comes late corrects them, and a replay can keep to one', async () => {
    const own = newWorkspace(subject());
    const late = own.observer({ subject: 'Late' })('email.delivered');
    const other = own.observer({ labels: { subaccount_id: 'globex' } })('email.delivered');
    const published = await own.project(late, other);
    const unlabelled = published.filter(({ email_id }) => email_id === late.email_id);
    expect(new Set(published.map((event) => event.subaccount_id))).toEqual(
      new Set([undefined, 'globex']),
    );

    const message = { ...late.message, labels: { subaccount_id: 'acme' } };
    expect(await own.project({ ...late, message, event: undefined })).toEqual([]);

    const labelled = unlabelled.map((event) => ({ ...event, subaccount_id: 'acme' }));
    expect((await own.corrections()).map(({ before, after }) => [before, after])).toEqual(
      unlabelled.map((event, index) => [event, labelled[index]]),
    );
    const range = { since: ALL_TIME.from, after_id: '0'.repeat(32), until: ALL_TIME.to, limit: 9 };
    expect(
      await own.store.replay(own.id, {
        ...range,
        types: ['email.delivered'],
        subaccountId: 'acme',
      }),
    ).toEqual([labelled.at(-1)]);
  });

  test('a heading is found by the id of its message or of any leg, and only in its workspace', async () => {
    const [own, other] = [newWorkspace(subject()), newWorkspace(subject())];
    const app = postfixLeg(own.id, 'app', 'A1B2C3');
    const edge = postfixLeg(own.id, 'edge', 'B1B2C3', { at: 1, subject: 'Hello' });
    await own.project(app.handsTo(edge), edge.bounces());
    const ids = [app.emailId, edge.emailId];

    const headings = await own.store.getHeadings(own.id, ids);

    const heading = { subject: 'Hello', queue_ids: ['A1B2C3', 'B1B2C3'], subaccount_id: null };
    expect(ids.map((id) => headings.get(id))).toMatchObject([heading, heading]);
    expect((await own.store.getHeadings(other.id, ids)).size).toBe(0);
  });

  test('a Message-ID finds the copy that is asked for among any number, and none that was rejected', async () => {
    const own = newWorkspace(subject());
    const see = own.observer({ message_id_header: 'one@shop.example', from: 'news@shop.example' });
    const recipients = Array.from({ length: 3 * OTHER_COPIES }, (_, n) => `user${n}@example.com`);
    const delivered = recipients.map((recipient) => see('email.delivered', { recipient }));
    const refused = own.observer({ message_id_header: 'two@shop.example' })('email.rejected');
    await own.project(...delivered, refused);

    const [unknown, copies, rejected] = await own.store.findCopies(own.id, [
      { messageId: 'ONE@shop.example', addresses: [] },
      { messageId: 'one@shop.example', addresses: ['USER41@example.com'] },
      { messageId: 'two@shop.example', addresses: ['ann@example.com'] },
    ]);

    expect([unknown, copies.length, rejected]).toEqual([[], 1 + OTHER_COPIES, []]);
    expect(copies[0]).toEqual({
      emailId: delivered[0].email_id,
      address: 'user41@example.com',
      acceptedAt: ACCEPTED,
      lastAt: ACCEPTED + 1000,
      from: 'news@shop.example',
    });
  });

  test("an address's last delivery is the last between two times, both of which count", async () => {
    const own = newWorkspace(subject());
    const [early, late] = [1.001, 20.999].map((after) =>
      own.observer()('email.delivered', { after }),
    );
    await own.project(early, late, own.observer()('email.bounced', { after: 30 }));
    const between = (from, to, address = 'ANN@example.com') => ({
      address,
      from: ACCEPTED + from,
      to: ACCEPTED + to,
    });
    const [earlyAt, lateAt] = [early, late].map(
      ({ event }) => Date.parse(event.occurred_at) - ACCEPTED,
    );

    const found = await own.store.findLastDeliveries(own.id, [
      between(0, 60_000),
      between(earlyAt + 1, lateAt - 1),
      between(earlyAt, earlyAt),
      between(lateAt, lateAt),
      between(0, 60_000, 'bo@example.com'),
    ]);

    expect(found.map((copy) => copy?.emailId)).toEqual([
      late.email_id,
      undefined,
      early.email_id,
      late.email_id,
      undefined,
    ]);
    expect(await own.store.findLastDeliveries(own.id, [])).toEqual([]);
  });
}

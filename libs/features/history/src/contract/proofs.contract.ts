import { postfixLeg } from '@mailtrail/testing';
import { newWorkspace } from './workspace.contract';

export function describeProofs(subject) {
  const ask = async ({ store, id }, ...remembered) =>
    (await store.findProofs(id, [{ address: 'ANN@example.com', remembered }]))[0];
  const proofIn = ({ event }) => ({ eventId: event.id, deliveredAt: event.occurred_at });

  test('each address has its last delivery, in its own workspace alone', async () => {
    const [own, other] = [newWorkspace(subject()), newWorkspace(subject())];
    const [late, early] = [20, 10].map((after) => own.observer()('email.delivered', { after }));
    const bo = own.observer()('email.delivered', { recipient: 'bo@example.com', after: 30 });
    await own.project(late, early, bo, own.observer()('email.bounced', { after: 40 }));
    const questions = ['bo', 'cy', 'Ann'].map((name) => ({
      address: `${name}@example.com`,
      remembered: [],
    }));

    const answers = await own.store.findProofs(own.id, questions);

    expect(answers.map(({ last }) => last)).toEqual([proofIn(bo), undefined, proofIn(late)]);
    expect(await ask(other)).toEqual({ bounced: [] });
    expect(await own.store.findProofs(own.id, [])).toEqual([]);
  });

  test.each([
    ['a relay', { is_to_relay: true }],
    ["a provider's SMTP host", { remote_host: 'Email-SMTP.eu-west-1.amazonaws.com.' }],
  ])('a delivery to %s is no proof, also after it has expired and come back', async (_, detail) => {
    const own = newWorkspace(subject());
    const see = own.observer();
    await own.project(see('email.delivered', { detail }));
    expect(await ask(own)).toEqual({ bounced: [] });

    for (const days of [1, 11]) await subject().passDays(days);
    await own.project(see('email.opened', { after: 60 }));

    expect(await ask(own)).toEqual({ bounced: [] });
  });

  test('a hand-off is no proof against the bounce that it led to, also where the legs do not join', async () => {
    const own = newWorkspace(subject());
    const edge = postfixLeg(own.id, 'edge', 'B1B2C3');
    const handOff = postfixLeg(own.id, 'app', 'A1B2C3', { at: 3600 }).handsTo(edge);

    await own.project(edge.bounces(), handOff);

    expect(await ask(own, handOff.event.id)).toEqual({ bounced: [handOff.event.id] });
  });

  test('a mail that bounces afterwards is no proof, and is named to whoever remembers it', async () => {
    const own = newWorkspace(subject());
    const see = own.observer();
    const [early, late] = [own.observer()('email.delivered'), see('email.delivered', { after: 9 })];
    await own.project(early, late, see('email.bounced', { after: 20 }));

    expect(await ask(own, early.event.id, late.event.id)).toEqual({
      last: proofIn(early),
      bounced: [late.event.id],
    });
  });

  test('a remembered delivery that has expired is named only once its mail bounces', async () => {
    const own = newWorkspace(subject());
    const see = own.observer();
    const delivered = see('email.delivered');
    await own.project(delivered);
    for (const days of [1, 11]) await subject().passDays(days);
    expect(await ask(own, delivered.event.id)).toEqual({ bounced: [] });

    await own.project(see('email.bounced', { after: 20 }));

    expect(await ask(own, delivered.event.id)).toEqual({ bounced: [delivered.event.id] });
  });
}

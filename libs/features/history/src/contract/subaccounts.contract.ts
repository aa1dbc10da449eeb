import { CursorError } from '@mailtrail/database';
import { eraseOne, mailgunLeg, postfixLeg, sesLeg, testLeg } from '@mailtrail/testing';
import fc from 'fast-check';
import { JUNE, NOTHING_CORRECTED } from '../../testing';
import { fold } from '../../testing/naive/fold';
import { observationsOf, traffic } from '../../testing/naive/traffic';
import { BREAKDOWNS } from '../rules/counts/breakdowns';
import { ExpiredTimelinesError } from '../rules/counts/selection';
import { Statistics } from '../statistics';
import { newWorkspace } from './workspace.contract';

const OCTOBER = { ...JUNE, first: Date.UTC(2026, 9, 23), length: 7 };
const [ANN, BO] = ['ann@example.com', 'bo@example.org'];
const of = (subaccount_id) => ({ labels: { subaccount_id } });

function table({ store, reach }, route, scope) {
  const breakdown = BREAKDOWNS[route];
  const ranking = { sort: breakdown.defaultSort, limit: 50 };
  return new Statistics(store).breakdown({ ...reach, window: JUNE, ...scope }, breakdown, ranking);
}

async function deliveredBySubaccount(own) {
  const { data } = await table(own, 'subaccounts');
  return Object.fromEntries(data.map((row) => [row.subaccount_id, row.delivery.delivered]));
}

/** Every kind of question, less what differs between two askings. */
async function answers(own, emailIds) {
  const { store, reach } = own;
  const statistics = new Statistics(store);
  const scope = { ...reach, window: OCTOBER, countsRecipients: true };
  const tagged = { ...scope, groups: [{ dimension: 'tag_name', value: 'plan' }] };
  const scanned = [];
  for await (const rows of store.scanRecipients(reach, {})) scanned.push(...rows);
  const found = async (filter) => {
    const { data, total_count } = await own.find(filter);
    return [data, total_count];
  };
  const searched = async (filters) => {
    const { results, total } = await own.searchPage({ filters });
    return [results, total];
  };
  const asked = [
    own.list(),
    own.list({ subaccount_id: '10' }),
    store.describeAddress(reach, 'ann@gmail.com'),
    ...emailIds.flatMap((id) => [
      own.message(id),
      store.findMessageId(reach, id),
      own.recipients(id),
      own.events(id),
      found({ q: id }),
    ]),
    ...[{}, { q: 'summer' }, { q: 'gmail' }, { had: ['email.opened'] }].map(found),
    ...[{}, { subaccounts: ['1', '10'] }, { recipients: ['ann@gmail.com'] }].map(searched),
    statistics.summary(scope, true),
    statistics.series(scope),
    statistics.summary(tagged, false),
    statistics.summary({ ...scope, groups: [{ dimension: 'subaccount', value: '10' }] }, false),
    ...Object.keys(BREAKDOWNS).map((route) => table(own, route, scope)),
  ];
  const all = [scanned, await Promise.all(asked)];
  return JSON.parse(
    JSON.stringify(all, (key, value) =>
      ['data_as_of', 'customer_id'].includes(key) ? null : value,
    ),
  );
}

export function describeSubaccounts(subject) {
  test('is answered as if no other mail were stored', async () => {
    const [shared, alone] = [newWorkspace(subject()), newWorkspace(subject())];
    const [sightings] = fc.sample(traffic, 1);
    const all = observationsOf(shared.id, sightings);
    const facts = fold(all).filter(({ message }) => message.labels.subaccount_id === '1');
    const isOwn = ({ email_id }) => facts.some(({ emailId }) => emailId === email_id);
    await shared.project(...all);
    await alone.project(...observationsOf(alone.id, sightings).filter(isOwn));
    const ids = await shared.list();

    expect(await answers(shared.limitedTo('1'), ids)).toEqual(await answers(alone, ids));
    expect((await alone.list()).length).toBeGreaterThan(0);
    expect((await alone.list()).length).toBeLessThan(ids.length);
  });

  test('is its exact label, in any case and at any length', async () => {
    const own = newWorkspace(subject());
    const names = ['Acme', 'acme', 'acme ', `${'語'.repeat(511)}a`, `${'語'.repeat(511)}b`];
    const mail = names.map((name) => own.observer(of(name))('email.delivered'));
    await own.project(...mail, own.observer()('email.delivered'));

    for (const [index, name] of names.entries()) {
      const { list, find, searchPage, counts } = own.limitedTo(name);
      expect(await list()).toEqual([mail[index].email_id]);
      expect([(await find({})).total_count, (await searchPage()).total]).toEqual([1, 2]);
      expect(await counts()).toEqual([1, 1, 1, 0]);
    }
    expect(await deliveredBySubaccount(own)).toEqual(Object.fromEntries(names.map((n) => [n, 1])));
  });

  test("cannot follow the cursor of another's search, which holds its count", async () => {
    const own = newWorkspace(subject());
    await own.project(own.observer(of('acme'))('email.delivered'));

    for (const giver of [own, own.limitedTo('acme')]) {
      const cursor = (await giver.searchPage({ perPage: 1 })).cursors.next;
      expect((await giver.searchPage({ cursor })).total).toBe(2);
      await expect(own.limitedTo('bolt').searchPage({ cursor })).rejects.toThrow(CursorError);
    }
  });

  test("is that of a journey's earliest leg with one, in any order, and under every leg's id", async () => {
    for (const order of ['012', '210', '021', '102']) {
      const own = newWorkspace(subject());
      const app = postfixLeg(own.id, 'app', 'A1B2C3');
      const edge = postfixLeg(own.id, 'edge', 'B1B2C3', of('acme'));
      const ses = sesLeg(own.id, 1);
      const delivery = ses.tell('email.delivered');
      delivery.message.labels.subaccount_id = '123456789012';
      const told = [app.handsTo(edge), edge.handsTo(ses), delivery];
      for (const place of order) await own.project(told[place]);

      const [acme, account] = [own.limitedTo('acme'), own.limitedTo('123456789012')];
      expect(await deliveredBySubaccount(own)).toEqual({ acme: 1 });
      expect(await own.store.findMessageId(acme.reach, ses.emailId)).toBe(app.emailId);
      expect(await own.store.findMessageId(account.reach, ses.emailId)).toBeUndefined();
      expect((await own.store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
    }
  });

  test("has no message that is told to be another's too", async () => {
    const own = newWorkspace(subject());
    const leg = mailgunLeg(own.id, of('acme'));
    const other = leg.tell('email.delivered', { recipient: BO });
    other.message.labels = of('bolt').labels;

    for (const told of [leg.tell('email.delivered'), other, leg.tell('email.opened')]) {
      await own.project(told);
    }

    expect([await own.limitedTo('acme').list(), await own.limitedTo('bolt').list()]).toEqual([
      [],
      [],
    ]);
    expect(await deliveredBySubaccount(own)).toEqual({});
    expect((await own.message(leg.emailId)).labels).toEqual({});
  });

  test("does not join another's leg by a Message-ID alone, though it joins a provider's", async () => {
    const own = newWorkspace(subject());
    const app = postfixLeg(own.id, 'app', 'A1B2C3', { from: 'a@acme.example', ...of('acme') });
    const answer = { response: '250 2.6.0 message received' };
    const other = testLeg(
      own.id,
      { carrier: 'powermta', from: 'b@bolt.example', subject: 'Secret', ...of('bolt') },
      answer,
    );
    const provider = mailgunLeg(own.id, of('account'));

    await own.project(
      app.handsTo(other),
      other.tell('email.delivered'),
      app.handsTo(provider, { recipient: BO }),
      provider.tell('email.delivered', { recipient: BO }),
    );

    expect(await deliveredBySubaccount(own)).toEqual({ acme: 2, bolt: 1 });
    expect((await own.limitedTo('acme').message(app.emailId)).subject).toBe('');
  });

  test('has the outcome of a relay that labels the same mail differently', async () => {
    const own = newWorkspace(subject());
    const from = 'a@acme.example';
    const app = postfixLeg(own.id, 'app', 'A1B2C3', { from, ...of('acme') });
    const answer = { response: '250 2.6.0 message received' };
    const relay = testLeg(own.id, { carrier: 'powermta', from, ...of('relay-login') }, answer);

    await own.project(app.handsTo(relay), relay.bounces());

    expect(await deliveredBySubaccount(own)).toEqual({ acme: 0 });
  });

  test("is what a rebuild makes of its relays' and providers' labels", async () => {
    const own = newWorkspace(subject());
    const basis = (evidence) => ({ label_basis: { revision: 1, evidence } });
    const app = postfixLeg(own.id, 'app', 'A1B2C3');
    const edge = postfixLeg(own.id, 'edge', 'B1B2C3', { ...of('acme'), ...basis(1) });
    const other = postfixLeg(own.id, 'other', 'C1B2C3', { ...of('bolt'), ...basis(2) });
    const provider = mailgunLeg(own.id, { metadata: { order: 7 } });
    await own.project(
      app.handsTo(edge),
      edge.handsTo(provider),
      provider.tell('email.delivered'),
      app.handsTo(other, { recipient: BO }),
      other.tell('email.delivered', { recipient: BO }),
    );

    expect((await own.store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
    const { labels, metadata } = await own.message(app.emailId);
    expect([labels.subaccount_id, metadata]).toEqual([undefined, { order: 7 }]);
  });

  test("loses a message once its relay's log is read without the rule that gave it", async () => {
    const own = newWorkspace(subject());
    const app = postfixLeg(own.id, 'app', 'A1B2C3');
    const edge = postfixLeg(own.id, 'edge', 'B1B2C3');
    const delivery = edge.tell('email.delivered');
    const under = (revision, facts) => ({
      ...delivery,
      message: { ...delivery.message, ...facts, label_basis: { revision, evidence: 0 } },
    });
    const direct = app.tell('email.delivered', { recipient: BO });
    await own.project(app.handsTo(edge), direct, under(1, of('wrong')));
    expect(await deliveredBySubaccount(own)).toEqual({ wrong: 2 });

    await own.project(under(2));

    expect(await own.limitedTo('wrong').list()).toEqual([]);
  });

  test("is named to the linker, unless the label is a provider's account", async () => {
    const own = newWorkspace(subject());
    const logged = postfixLeg(own.id, 'app', 'A1B2C3', of('acme'));
    const provider = mailgunLeg(own.id, of('account'));
    await own.project(logged.tell('email.delivered'), provider.bounces({ recipient: BO }));

    const question = { messageId: 'one@shop.example', addresses: [] };
    const [copies] = await own.store.findCopies(own.id, [question]);

    expect(copies.filter((copy) => copy.isCustomers).map((copy) => copy.address)).toEqual([ANN]);
  });

  test("gets no copy of another's send, whatever the relay's log calls it", async () => {
    const own = newWorkspace(subject());
    const send = testLeg(own.id, { carrier: 'mailtrail', ...of('acme') });
    const relay = postfixLeg(own.id, 'relay', 'A1B2C3', { send_id: send.emailId, ...of('bolt') });
    const copies = [ANN, 'archive@shop.example'];

    const events = await own.project(
      ...copies.map((recipient) => relay.tell('email.delivered', { recipient })),
    );
    expect(new Set(events.map((event) => event.subaccount_id))).toEqual(new Set([undefined]));
    expect(await own.limitedTo('bolt').list()).toEqual([]);
    await own.project(send.tell('email.accepted'));

    expect(await own.limitedTo('bolt').list()).toEqual([]);
    expect(await deliveredBySubaccount(own)).toEqual({ acme: 1 });
  });

  test('counts what is left after an erasure, as a rebuild does', async () => {
    const own = newWorkspace(subject());
    const see = own.observer(of('acme'));
    await own.project(see('email.delivered'), see('email.delivered', { recipient: BO }));

    await eraseOne(own.id, BO, (batch) => own.store.erase(batch));

    expect(await deliveredBySubaccount(own)).toEqual({ acme: 1 });
    expect((await own.store.rebuild(own.id)).corrected).toEqual(NOTHING_CORRECTED);
  });

  test("keeps its totals once its mail has expired, and is not held up by another's", async () => {
    const own = newWorkspace(subject());
    const [acme, bolt] = [own.limitedTo('acme'), own.limitedTo('bolt')];
    await own.project(own.observer(of('acme'))('email.delivered'));
    for (const days of [1, 11]) await subject().passDays(days);
    const later = own.observer({ ...of('bolt'), accepted_at: '2026-06-22T14:00:00.000Z' });
    await own.project(later('email.delivered'));
    await own.store.rebuild(own.id);

    expect([await acme.list(), await acme.counts()]).toEqual([[], [1, 1, 1, 0]]);
    expect(await deliveredBySubaccount(acme)).toEqual({ acme: 1 });
    await expect(table(acme, 'categories')).rejects.toThrow(ExpiredTimelinesError);
    expect(await table(bolt, 'categories')).toMatchObject({
      period: { complete_from: null },
      data: [{ delivery: { delivered: 1 } }],
    });
  });
}

import { newId, uuidOf } from '@mailtrail/events';
import { startDatabase } from '@mailtrail/testing';
import fc from 'fast-check';
import { SuppressionPolicies } from '../suppression-policy';
import { forgetIdleEvidence } from './evidence.sql';
import { formOf, Sender, timeAt } from './sender.contract';

const LIMIT = 2;

let postgres, own;
beforeAll(async () => (postgres = await startDatabase()));
beforeEach(() => (own = new Sender(postgres.database, LIMIT)));
afterAll(() => postgres.stop());

const said = async () => (await own.records()).map((each) => each.bounce_description);
const bounceOf = ({ email_id }, word, seconds) =>
  own.store(word, seconds, { email_id, type: 'email.out_of_band_bounce' });
async function hearEach(...records) {
  for (const record of records) await own.hear(record);
}
async function forgetIdle() {
  await postgres.database.query(
    `UPDATE bounce_evidence SET touched_at = now() - interval '181 days' WHERE workspace_id = $1`,
    [uuidOf(own.id)],
  );
  await forgetIdleEvidence(postgres.database);
}

test('a record is made and lifted as its bounce is corrected, quietly for a backfill', async () => {
  const soft = own.store('soft', 1);
  const hard = own.correct(soft, formOf('hard'));
  await hearEach(soft, { ...hard, is_backfill: true });
  expect(await own.records()).toMatchObject([
    { bounced_at: timeAt(1), bounce_description: '550 hard', source_email_id: soft.email_id },
  ]);

  await own.hear(own.correct(hard.after, formOf('block')));
  await own.hear(own.store('hard', 2));
  await own.hear(own.store('delivered', 3, { is_backfill: true }));

  expect(await own.announced()).toEqual([
    'created quietly',
    'deleted',
    'created',
    'deleted quietly',
  ]);
});

test('no record is made, even for a moment, if history has a later delivery', async () => {
  own.store('delivered', 2);

  await own.hear(own.store('hard', 1));

  expect(await own.announced()).toEqual([]);
});

test('a delivery that is stored just after history was asked is not missed', async () => {
  const bounce = own.store('hard', 1);
  let meanwhile;
  jest.spyOn(own, 'findProofs').mockImplementationOnce(async () => {
    meanwhile = own.hear(own.store('delivered', 2));
    return [{ bounced: [] }];
  });

  await own.hear(bounce);
  await meanwhile;

  expect(await own.announced()).toEqual(['created', 'deleted']);
});

test('a delivery to an address that never bounced is neither opened nor written down', async () => {
  const query = jest.spyOn(postgres.database, 'query');

  await own.hear(own.store('delivered', 1, { detail: undefined }));

  expect(query.mock.calls).toEqual([[expect.stringMatching(/^SELECT/), expect.anything()]]);
  query.mockRestore();
});

test('a proof holds after it has expired, also when a later mail bounces', async () => {
  await hearEach(own.store('hard', 1), own.store('delivered', 2));
  own.stored.clear();
  const later = own.store('delivered', 3);

  await hearEach(later, own.store('block', 4));
  await own.hear(bounceOf(later, 'block', 5));

  expect(await said()).toEqual([]);
});

test('a lifted hard record stays as a provisional one while the soft bounces call for it', async () => {
  const hard = own.store('hard', 1);
  await hearEach(hard, own.store('soft', 2), own.store('soft', 3));

  await own.hear(own.correct(hard));

  expect([await said(), await own.announced()]).toEqual([['550 soft'], ['created']]);
});

describe.each([
  ['its evidence is at hand', () => undefined],
  ['its evidence is forgotten', forgetIdle],
  ['the address is erased', () => own.erase('ann@example.com')],
])('a removed record, when %s,', (_, lose) => {
  test('comes back through a new bounce, and no new account of the old one', async () => {
    const bounce = own.store('hard', 1);
    await own.hear(bounce);
    await own.removeAll();
    await lose();
    const block = own.correct(bounce, formOf('block'));
    const hard = own.correct(block.after, formOf('hard'));
    const replaced = own.correct(hard.after, { id: newId('ev') });

    await hearEach(bounce, block, hard, replaced, replaced.after, own.store('delivered', 0));
    expect(await own.announced()).toEqual(['created', 'deleted']);

    await own.hear(own.store('hard', 2));
    expect(await own.records()).toMatchObject([{ bounced_at: timeAt(2) }]);
  });
});

test('a complaint outlasts deliveries and corrections, and once removed stays so', async () => {
  const complaint = own.store('complained', 1);
  const replaced = own.correct(complaint, { id: newId('ev') });
  await hearEach(complaint, own.store('delivered', 2), own.correct(complaint));
  expect(await own.records()).toMatchObject([{ reason: 'complaint' }]);

  await own.removeAll();
  await hearEach(replaced, replaced.after);
  expect(await own.records()).toEqual([]);

  const joined = { recipient: 'bo@example.com', detail: { forwarded_to: 'ann@example.com' } };
  await own.hear(own.correct(replaced.after, joined));
  expect(await own.records()).toMatchObject([{ email: 'bo@example.com' }]);
});

test('an erased record quotes nothing, also after a repeat, and a delivery still lifts it', async () => {
  const detail = { bounce_type: 'hard', bounce_description: '550 <ann@example.com> is gone' };
  const bounces = ['ann', 'bo'].map((name) =>
    own.store('hard', 1, { detail, recipient: `${name}@example.com` }),
  );
  await hearEach(...bounces);

  await own.erase('ann@example.com');
  await own.hear(...bounces);
  expect(await said()).toEqual([expect.stringMatching(/^550 <erased-/), null]);

  await own.hear(own.store('delivered', 2));
  expect(await own.records()).toMatchObject([{ email: 'bo@example.com' }]);
});

describe('what the first release left', () => {
  async function released(event, record) {
    const [workspace, email] = [uuidOf(own.id), event.recipient];
    const { database } = postgres;
    await database.query('INSERT INTO suppression_causes VALUES ($1, $2)', [
      workspace,
      uuidOf(event.id),
    ]);
    if (!record) return;
    await database.query(
      `INSERT INTO suppressions (workspace_id, id, email, reason, origin, applies_to, is_provisional,
         source_email_id, source_recipient_id, created_at)
       VALUES ($1, gen_random_uuid(), $2, 'hard_bounce', 'bounce_event', 'all', false, $3, $4, $5)`,
      [workspace, email, uuidOf(event.email_id), uuidOf(event.recipient_id), record.created_at],
    );
  }

  test('a record with no evidence is lifted by a delivery only if that is later than the record', async () => {
    await released(own.store('hard', 1), { created_at: timeAt(10) });

    await own.hear(own.store('delivered', 5));
    expect(await own.records()).toMatchObject([{ bounced_at: null }]);

    await own.hear(own.store('delivered', 11));
    expect(await own.records()).toEqual([]);
  });

  test('a record with no evidence is lifted by a correction of its bounce', async () => {
    const bounce = own.store('hard', 1);
    await released(bounce, { created_at: timeAt(10) });

    await own.hear(own.correct(bounce, formOf('block')));

    expect(await own.announced()).toEqual(['deleted']);
  });

  test('a record that was removed stays so', async () => {
    const bounce = own.store('hard', 1);
    await released(bounce);

    await hearEach(bounce, own.correct(bounce, { id: newId('ev') }));

    expect(await own.announced()).toEqual([]);
  });
});

test("an address's evidence stays small, and keeps the bounce that its record names", async () => {
  await own.hear(...Array.from({ length: 300 }, (_, n) => own.store(n ? 'soft' : 'hard', n)));
  await forgetIdle();

  await own.hear(own.store('soft', 300));

  const rows = await postgres.database.query(
    'SELECT jsonb_array_length(bounces) AS kept FROM bounce_evidence WHERE workspace_id = $1',
    [uuidOf(own.id)],
  );
  expect([rows, await said()]).toEqual([[{ kept: 101 }], ['550 hard']]);
});

const word = fc.constantFrom('hard', 'soft', 'soft', 'block');
const step = fc.record({
  act: fc.constantFrom(
    ...['bounce', 'bounce', 'delivered', 'relayed', 'bounce later'],
    ...['retype', 'withdraw', 'replace', 'move', 'redate'],
  ),
  word,
  name: fc.constantFrom('ann', 'bo'),
  seconds: fc.integer({ min: 0, max: 20 }),
  pick: fc.nat(),
  /** After how many further steps each copy of its record is read. */
  delays: fc.array(fc.nat(30), { minLength: 1, maxLength: 2 }),
});

function play({ act, word, name, seconds, pick }) {
  const recipient = `${name}@example.com`;
  const event = [...own.stored.values()][pick % own.stored.size];
  if (act === 'delivered' || act === 'relayed') return own.store(act, seconds, { recipient });
  if (act === 'bounce' || !event) return own.store(word, seconds, { recipient });
  if (act === 'bounce later') {
    return own.store(word, seconds, { recipient: event.recipient, email_id: event.email_id });
  }
  const isAlone = [...own.stored.values()].every(
    (e) => e === event || e.email_id !== event.email_id,
  );
  const otherDelivery = event.detail.is_to_relay ? 'delivered' : 'relayed';
  const changes = {
    retype: formOf(event.detail.bounce_type ? word : otherDelivery),
    replace: { id: newId('ev') },
    move: isAlone ? { recipient } : {},
    redate: { occurred_at: timeAt(seconds) },
  };
  return own.correct(event, changes[act]);
}

/** Straight from what is stored in the end. */
function expectedFor(email) {
  const provenAt = own.proofsOf(email).at(-1)?.deliveredAt ?? '';
  const standing = (type) =>
    [...own.stored.values()]
      .filter((each) => each.recipient === email && each.detail.bounce_type === type)
      .filter(({ occurred_at }) => occurred_at >= provenAt)
      .sort((a, b) => a.occurred_at.localeCompare(b.occurred_at))
      .filter((each, n, all) => all.findIndex((e) => e.email_id === each.email_id) === n);
  const bounce = standing('hard')[0] ?? standing('soft')[LIMIT - 1];
  return bounce ? [[email, bounce.occurred_at, bounce.detail.bounce_description]] : [];
}

test('the list ends the same however events and corrections are shuffled and repeated', async () => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 6, maxLength: 20 }),
    async (steps) => {
      own = new Sender(postgres.database, LIMIT);
      const due = Array.from({ length: steps.length + 31 }, () => []);
      for (const [now, records] of due.entries()) {
        const record = steps[now] && play(steps[now]);
        for (const delay of steps[now]?.delays ?? []) due[now + delay].push(record);
        // As if on two copies of the service.
        await Promise.all(
          [0, 1].map((copy) => own.hear(...records.filter((_, n) => n % 2 === copy))),
        );
      }

      const found = (await own.records()).map((r) => [r.email, r.bounced_at, r.bounce_description]);
      expect(found.sort()).toEqual(['ann@example.com', 'bo@example.com'].flatMap(expectedFor));
    },
  );
  await fc.assert(property, { numRuns: 25 });
});

describe('subaccounts', () => {
  const choose = (scope) => new SuppressionPolicies(postgres.database).set(own.id, { scope });
  const complaint = (subaccount_id) => own.store('complained', 1, { subaccount_id });
  const scopes = async () =>
    (await own.records()).map(({ scope }) => (scope.type === 'subaccount' ? scope.id : '*')).sort();
  const seenBy = async (subaccountId) =>
    (await own.list.page({ workspaceId: own.id, subaccountId }, { limit: 9 })).data;
  beforeEach(() => choose('subaccount'));

  test('complaints end in the scopes of their last accounts, in any order and with repeats', async () => {
    const label = fc.constantFrom(undefined, 'acme', 'globex');
    const account = fc.record({ subaccount_id: label, hasNewId: fc.boolean() });
    const stories = fc.array(fc.tuple(label, fc.array(account, { maxLength: 2 })), {
      minLength: 1,
      maxLength: 2,
    });
    const places = fc.array(fc.nat(), { minLength: 12, maxLength: 12 });
    const property = fc.asyncProperty(stories, places, async (told, order) => {
      own = new Sender(postgres.database);
      await choose('subaccount');
      const [records, expected] = [[], new Set()];
      for (const [first, later] of told) {
        let event = complaint(first);
        records.push(event);
        for (const { subaccount_id, hasNewId } of later) {
          records.push(
            own.correct(event, { subaccount_id, id: hasNewId ? newId('ev') : event.id }),
          );
          event = records.at(-1).after;
        }
        expected.add(event.subaccount_id ?? '*');
      }
      const twice = [...records, ...records].map((record, index) => [order[index], record]);

      await hearEach(...twice.sort(([a], [b]) => a - b).map(([, record]) => record));

      expect(await scopes()).toEqual([...expected].sort());
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 15) });
  });

  test('a late label brings back no record that was removed, and moves none that a person asked for', async () => {
    const [removed, kept] = [complaint(), complaint()];
    await own.hear(removed);
    await own.removeAll();
    await own.hear(own.correct(removed, { subaccount_id: 'acme' }));
    expect(await scopes()).toEqual([]);

    await own.hear(kept);
    await own.editor.add(own.id, { email: kept.recipient, reason: 'complaint' });
    await own.hear(own.correct(kept, { subaccount_id: 'acme' }));
    expect(await scopes()).toEqual(['*', 'acme']);
  });

  test('a complaint keeps the policy under which it came', async () => {
    await choose('workspace');
    const early = complaint();
    await own.hear(early);
    await choose('subaccount');

    await own.hear(own.correct(early, { subaccount_id: 'acme' }));

    expect([await scopes(), (await seenBy('acme')).length]).toEqual([['*'], 1]);
  });

  test("a record that stays does not name mail that turns out to be another's", async () => {
    const [moved, stays] = [complaint('acme'), complaint('acme')];
    await hearEach(moved, stays, own.correct(moved, { subaccount_id: 'globex' }));

    expect(await seenBy('acme')).toMatchObject([{ source_email_id: null }]);
    expect(await seenBy('globex')).toMatchObject([{ source_email_id: moved.email_id }]);
  });

  test('a hard bounce holds for all, and is listed for the subaccount whose mail it turns out to be', async () => {
    const bounce = own.store('hard', 1, { subaccount_id: 'acme' });
    await hearEach(own.correct(bounce, { subaccount_id: 'globex' }), bounce);

    expect(await scopes()).toEqual(['*']);
    expect([await seenBy('acme'), await seenBy('globex')]).toMatchObject([
      [],
      [{ reason: 'hard_bounce' }],
    ]);
  });
});

import { newId, uuidOf } from '@mailtrail/events';
import { startDatabase } from '@mailtrail/testing';
import { MIGRATIONS } from '.';
import { Database } from '../database';

const RELEASED = 15;
const WORKSPACE = uuidOf(newId('ws'));
const at = (day) => `2026-06-0${day}T10:00:00.123Z`;

let postgres, database;
beforeAll(async () => {
  postgres = await startDatabase();
  await postgres.database.query('CREATE DATABASE released');
  database = await Database.connect(postgres.url.replace(/postgres$/, 'released'));
  await apply(MIGRATIONS.slice(0, RELEASED));
});
afterAll(async () => {
  await database.close();
  await postgres.stop();
});

const apply = (migrations) =>
  database.transaction(async (sql) => {
    for (const Migration of migrations) await new Migration().up(sql);
  });

function insert(table, fields) {
  const row = { workspace_id: WORKSPACE, ...fields };
  const names = Object.keys(row).join();
  return database.query(
    `INSERT INTO ${table} (${names}) SELECT ${names} FROM json_populate_record(NULL::${table}, $1)`,
    [JSON.stringify(row)],
  );
}

const newBounce = (day) => ({
  id: newId('ev'),
  email_id: newId('em'),
  recipient_id: newId('er'),
  occurred_at: at(day),
});
const asStored = ({ id, email_id, recipient_id, occurred_at }) => ({
  id: uuidOf(id),
  email_id: uuidOf(email_id),
  recipient_id: uuidOf(recipient_id),
  occurred_at,
});

async function storeBounce(address, day, bounce_type) {
  const bounce = asStored(newBounce(day));
  await insert('recipients', {
    ...{ id: bounce.recipient_id, email_id: bounce.email_id, address, address_key: address },
    ...{ period: 1, deferral_count: 0, open_count: 0, click_count: 0, keywords: [] },
    ...{ status: 'bounced', role: 'to', mailbox_provider: 'other' },
  });
  await insert('events', {
    ...bounce,
    ...{ type: 'email.bounced', detail: { bounce_type, bounce_description: `550 day ${day}` } },
    ...{ period: 1, source_offset: 0, source_partition: 0, is_restored: false },
  });
  return bounce;
}

const suppress = (email, source) =>
  insert('suppressions', {
    ...{ id: uuidOf(newId('sup')), email, reason: 'hard_bounce', origin: 'bounce_event' },
    ...{ applies_to: 'all', is_provisional: false },
    ...{ source_email_id: source?.email_id, source_recipient_id: source?.recipient_id },
  });

test("the release's automatic records and runs get their evidence, and imported ones none", async () => {
  const first = await storeBounce('dead@example.com', 1, 'hard');
  const second = await storeBounce('dead@example.com', 3, 'hard');
  await storeBounce('dead@example.com', 2, 'block');
  await suppress('dead@example.com', first);
  await suppress('expired@example.com', asStored(newBounce(1)));
  await storeBounce('imported@example.com', 1, 'hard');
  await suppress('imported@example.com');
  const [later, removed] = [newBounce(2), newBounce(1)];
  await insert('soft_bounce_runs', { email: 'full@example.com', bounces: [later, removed] });
  await insert('suppression_causes', { event_id: uuidOf(removed.id) });

  await apply(MIGRATIONS.slice(RELEASED));

  expect(
    await database.query(
      'SELECT email, bounced_at, bounce_description FROM suppressions ORDER BY 1',
    ),
  ).toEqual([
    { email: 'dead@example.com', bounced_at: at(1), bounce_description: '550 day 1' },
    { email: 'expired@example.com', bounced_at: null, bounce_description: null },
    { email: 'imported@example.com', bounced_at: null, bounce_description: null },
  ]);
  expect(await database.query('SELECT * FROM bounce_evidence ORDER BY email')).toMatchObject([
    {
      email: 'dead@example.com',
      suppression_id: expect.any(String),
      bounces: [first, second].map((each) => ({ ...each, kind: 'hard', is_dismissed: false })),
    },
    {
      email: 'full@example.com',
      suppression_id: null,
      bounces: [
        { ...asStored(removed), kind: 'soft', is_dismissed: true },
        { ...asStored(later), kind: 'soft', is_dismissed: false },
      ],
    },
  ]);
});

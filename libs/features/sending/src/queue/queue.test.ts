import { newId } from '@mailtrail/events';
import { startDatabase } from '@mailtrail/testing';
import { acceptancesAheadOf } from '../observation-outbox';
import { Marks } from '../rules/marks';
import { acceptRequest } from '../rules/request/accept-request';
import { sendRequestSchema } from '../rules/request/send-request';
import { claimDue } from './claim-copies.sql';
import { expireSends } from './expire-sends.sql';
import { releaseDue } from './release-due.sql';
import { SendQueue } from './send-queue';

const DAY = 86_400_000;

let postgres, database;
beforeAll(async () => ({ database } = postgres = await startDatabase()));
afterEach(() => database.query('TRUNCATE sends, queued_sends, queued_copies, observation_outbox'));
afterAll(() => postgres.stop());

async function queued(now = Date.now()) {
  const request = { from: 'a@example.com', to: ['b@example.com'], subject: 'Hi', text: 'a\0b' };
  const accepted = acceptRequest(sendRequestSchema.parse(request), {
    workspaceId: newId('ws'),
    now,
    outcomeSource: 'answer',
    publicUrl: 'https://t.example',
    marks: new Marks(Buffer.from('a key')),
  });
  await new SendQueue(database).add([accepted]);
  return accepted.send.id;
}

test('a copy can go once its acceptance is in the outbox, where a log of it finds that', async () => {
  const [id] = [await queued(), await queued()];

  expect(await releaseDue(database, DAY)).toBe(Infinity);

  expect(await claimDue(database, { claimant: 1 }, 'marketing', 10)).toHaveLength(2);
  expect(await acceptancesAheadOf(database, [{ message: { send_id: id } }])).toMatchObject([
    { email_id: id, event: { type: 'email.accepted' } },
  ]);
});

test('a send expires with its events, unless it is still in the queue', async () => {
  await queued(Date.now() - 11 * DAY);
  const recent = await queued(Date.now() - 9 * DAY);
  await database.query('DELETE FROM queued_sends');
  const waiting = await queued(Date.now() - 12 * DAY);

  await expireSends(database, 10 * DAY);

  const left = await database.query(`SELECT send ->> 'id' AS id FROM sends ORDER BY sends.id`);
  expect(left).toEqual([{ id: waiting }, { id: recent }]);
});

import { newId, OutageError } from '@mailtrail/events';
import { startDatabase } from '@mailtrail/testing';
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
afterEach(() => database.query('TRUNCATE sends, queued_sends, queued_copies'));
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

test('no copy can go before its acceptance is on the stream, and a second try says the same', async () => {
  await queued();
  const publish = jest.fn().mockRejectedValueOnce(new OutageError('Kafka', 'it is down'));

  await expect(releaseDue(database, { publish }, DAY)).rejects.toThrow(OutageError);
  expect(await claimDue(database, 1, 'marketing', 10)).toEqual([]);

  expect(await releaseDue(database, { publish }, DAY)).toBe(Infinity);
  expect(await claimDue(database, 1, 'marketing', 10)).toHaveLength(1);
  expect(publish.mock.calls[1]).toEqual(publish.mock.calls[0]);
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

import { kumoRecord, readLog, storedStateReader } from '@mailtrail/testing';

const NEW_ID = 'c0ffee00d15c11f1a0b1020000000002';
const QUEUE = 'http://user:secret@node2.shop.example:8000/.xfer.kumomta.internal';
const read = (log) => readLog(log, { format: 'kumomta' });

const out = kumoRecord('XferOut', {
  at: 7200,
  queue: QUEUE,
  response: { code: 250, content: `new id is ${NEW_ID}` },
});
const there = (type, at) => kumoRecord(type, { at, id: NEW_ID, nodeid: 'node-2' });

test("a transfer is a hand-off that names the other node, and that node's id", async () => {
  const piece = {
    format: 'kumomta',
    timezone: 'UTC',
    reference: 0,
    lines: [out, there('XferIn', 7200)],
  };

  const { observations } = await storedStateReader().read(piece);

  const detail = {
    is_hand_off: true,
    remote_host: 'node2.shop.example',
    response: `250 transferred, ids=${NEW_ID}`,
  };
  expect(observations).toMatchObject([
    { event: { type: 'email.processed', occurred_at: '2026-06-10T14:00:00.000Z', detail } },
    { message: { host: 'node-2', queue_ids: [NEW_ID] }, event: { type: 'email.processed' } },
  ]);
  expect(JSON.stringify(observations)).not.toContain('secret');
});

test('a message that waits for its transfer is not deferred, but can be bounced', async () => {
  const waiting = (type) => kumoRecord(type, { at: 5, queue: QUEUE, response: { code: 451 } });

  const log = await read([
    kumoRecord('Reception'),
    waiting('TransientFailure'),
    waiting('AdminBounce'),
  ]);

  expect(log.recipients).toMatchObject([{ status: 'bounced', deferral_count: 0 }]);
});

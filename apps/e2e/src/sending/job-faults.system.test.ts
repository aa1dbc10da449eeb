// What the job runner guarantees, as the sender's mail shows it.
import MailComposer from 'nodemailer/lib/mail-composer';
import { uuidOf } from '@mailtrail/events';
import { eventually, refuseRows, TestRelay } from '@mailtrail/testing';
import { beginOutage, loseAnswer } from '../support/database-faults';
import { reaches, send, someone, storiesOf } from '../support/sending';
import { startStack } from '../support/stack';

let relay, stack, database, api;
beforeAll(async () => {
  relay = await TestRelay.start();
  stack = await startStack({ MAILTRAIL_SMTP_URL: relay.url, MAILTRAIL_SMTP_CONNECTIONS: '2' });
  ({ database } = stack);
});
beforeEach(async () => ({ api } = await stack.tenant()));
afterAll(async () => {
  await stack.stop();
  await relay.stop();
});

const emptied = () =>
  eventually(async () => expect(await database.query('SELECT FROM queued_sends')).toEqual([]));
const refuseOutcomeOf = (address, condition) =>
  refuseRows(
    database,
    'INSERT ON observation_outbox',
    `NEW.event -> 'event' ->> 'recipient' = '${address}' AND NEW.event -> 'event' ->> 'type' <> 'email.accepted'`,
    condition,
  );

test('a copy whose claim lost its answer is sent once, beside one that is on the wire', async () => {
  const [slow, lost] = [someone(), someone()];
  const answer = relay.withholdAnswer(slow);
  const first = await send(api, { to: [slow] });
  await relay.mailTo(slow);

  const losing = loseAnswer(database, 'query', ([row]) => row?.is_expired === false);
  const second = await send(api, { to: [lost] });
  await losing;

  await reaches(api, second, 'delivered');
  answer();
  await reaches(api, first, 'delivered');
  expect([slow, lost].map((address) => relay.mailsTo(address).length)).toEqual([1, 1]);
});

test('a mail whose outcome is refused is not sent again, and its event goes past the outbox', async () => {
  const [refused, ...others] = Array.from({ length: 6 }, someone);
  await refuseOutcomeOf(refused, 'data_exception');

  const id = await send(api, { to: [refused, ...others] });

  await emptied();
  await eventually(async () =>
    expect(await storiesOf(api, id)).toEqual({
      [refused]: ['accepted', 'processed', 'delivered'],
      ...Object.fromEntries(others.map((each) => [each, ['accepted', 'processed', 'delivered']])),
    }),
  );
  expect(relay.mailsTo(refused)).toHaveLength(1);
  expect(await api.get('/metrics')).toContain(
    'mailtrail_job_failures_total{queue="sending",stage="record"} 1',
  );
});

test('an outcome that a bug refuses holds up no other mail, and is kept until it is mended', async () => {
  const refused = someone();
  const mend = await refuseOutcomeOf(refused, 'raise_exception');
  const first = await send(api, { to: [refused] });
  await relay.mailTo(refused);

  await reaches(api, await send(api, { to: [someone(), someone(), someone()] }), 'delivered');
  await mend();

  await reaches(api, first, 'delivered');
  expect(relay.mailsTo(refused)).toHaveLength(1);
});

test('an outcome is kept through an outage, and its mail goes once', async () => {
  const to = someone();
  const answer = relay.withholdAnswer(to);
  const id = await send(api, { to: [to] });
  await relay.mailTo(to);

  const endOutage = beginOutage(database);
  answer();
  await eventually(() =>
    expect(stack.logger.lines.join()).toContain('recording of sending is waiting'),
  );
  endOutage();

  await reaches(api, id, 'delivered');
  expect(relay.mailsTo(to)).toHaveLength(1);
});

test('marketing mail goes while transactional mail cannot be claimed', async () => {
  const mend = await refuseRows(
    database,
    'UPDATE ON queued_copies',
    'NOT NEW.is_marketing',
    'raise_exception',
  );
  const stuck = await send(api, { to: [someone()], category: 'transactional' });

  await reaches(api, await send(api, { to: [someone()] }), 'delivered');
  await mend();

  await reaches(api, stuck, 'delivered');
});

test('a send whose content cannot be loaded holds up no other, and stays queued', async () => {
  const [first, second, broken, sound] = Array.from({ length: 4 }, someone);
  const answers = [first, second].map((address) => relay.withholdAnswer(address));
  await send(api, { to: [first, second] });
  await Promise.all([relay.mailTo(first), relay.mailTo(second)]);
  await send(api, { to: [broken], text: 'Broken.' });
  await database.query(`UPDATE queued_sends SET content = '{' WHERE content LIKE '%Broken.%'`);
  const id = await send(api, { to: [sound] });

  for (const answer of answers) answer();

  await reaches(api, id, 'delivered');
  await eventually(async () =>
    expect(
      await database.query('SELECT claimed_by FROM queued_copies WHERE due_at > now()'),
    ).toEqual([{ claimed_by: null }]),
  );
  expect(relay.mailsTo(broken)).toEqual([]);
});

test('a mail that a bug keeps from being built stays queued, and goes once it is mended', async () => {
  const to = someone();
  const bug = jest.spyOn(MailComposer.prototype, 'compile').mockImplementation((none) => none.x);
  const id = await send(api, { to: [to] });
  await eventually(() => expect(bug).toHaveBeenCalled());
  bug.mockRestore();

  await eventually(async () =>
    expect(
      await database.query(
        `UPDATE queued_copies SET due_at = now() WHERE send_id = $1 AND claimed_by IS NULL RETURNING 1`,
        [uuidOf(id)],
      ),
    ).toHaveLength(1),
  );
  await send(api, { to: [someone()] });

  await reaches(api, id, 'delivered');
});

test('an address that is erased while the relay is down gets no mail, and stands in none', async () => {
  await relay.stop();
  const [others, erased] = [Array.from({ length: 20 }, someone), someone()];
  const id = await send(api, { to: [...others, erased] });
  await eventually(async () =>
    expect(
      await database.query('SELECT FROM queued_copies WHERE send_id = $1 AND due_at > now()', [
        uuidOf(id),
      ]),
    ).not.toEqual([]),
  );

  const erasure = await api.ok('POST', '/v1/erasures', { email: erased });
  await eventually(async () =>
    expect(await api.get(`/v1/erasures/${erasure.id}`)).toMatchObject({ status: 'completed' }),
  );
  await relay.resume();

  await Promise.all(others.map((address) => relay.mailTo(address)));
  expect(relay.received.filter(({ raw }) => raw.includes(erased))).toEqual([]);
  expect(relay.mailsTo(erased)).toEqual([]);
});

test("the first release's way to free claims passes over mail that is on the wire", async () => {
  const to = someone();
  const answer = relay.withholdAnswer(to);
  const id = await send(api, { to: [to] });
  await relay.mailTo(to);

  // With a kind of lock that nobody holds, as after a restart of PostgreSQL.
  const freed = await database.query(
    `UPDATE queued_copies SET claimed_by = NULL, claimed_at = NULL
     WHERE claimed_by IS NOT NULL AND (
       claimed_at < now() - $3 * interval '1 ms'
       OR claimed_by <> $1 AND claimed_by::oid NOT IN (
         SELECT objid FROM pg_locks WHERE locktype = 'advisory' AND classid = $2
       )
     ) RETURNING 1`,
    [0, 1, 660_000],
  );

  answer();
  await reaches(api, id, 'delivered');
  expect(freed).toEqual([]);
});

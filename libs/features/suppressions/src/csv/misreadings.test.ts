import { Readable } from 'node:stream';
import { importList } from '../import-list';

const [ANN, BO] = ['ann@example.com', 'bo@example.com'];
const ADMIN = 'admin@ours.example';

async function read(rows, choices) {
  const stored = [];
  const store = { keep: async (entries) => (stored.push(...entries), []) };
  const file = Readable.from([Buffer.from(rows.join('\n'))]);
  const report = await importList(file, { ...choices, store });
  return { ...report, lines: stored.map(({ email, reason }) => `${email} ${reason}`) };
}

describe("somebody else's address is never suppressed in place of a row's own", () => {
  test.each([
    ['email,added_by', `example.org,${ADMIN}`],
    ['email,backup', `n/a,${ADMIN}`],
    ['email,recipient', `n/a,${ADMIN}`],
    ['address,added_by', `example.org,${ADMIN}`],
    ['Work Email,Backup', `n/a,${ADMIN}`],
    ['Domain,Added by', `example.org,${ADMIN}`],
    ['Name,Manager Email', `Ann,${ADMIN}`],
    ['Name,From', `Ann,${ADMIN}`],
    ['Name,accountOwner', `Ann,${ADMIN}`],
    ['Kontakt,Sender', `${ANN},${ADMIN}`],
    ['Name,Work Email,Manager', `Ann,${ANN},${ADMIN}\nBo,,${ADMIN}`],
  ])('%s', async (header, rows) => {
    expect(await read([header, rows])).toMatchObject({
      lines: [],
      refused: rows.split('\n').length,
    });
  });

  test('also if the first good address comes late', async () => {
    const rows = ['email,manager', ...Array(60).fill(`n/a,${ADMIN}`), `${ANN},${ADMIN}`];

    expect((await read(rows)).lines).toEqual([`${ANN} manual`]);
  });

  test('unless that column is chosen', async () => {
    const { lines } = await read(['email,owner', `n/a,${ANN}`], { column: 'owner' });

    expect(lines).toEqual([`${ANN} manual`]);
  });
});

describe("a provider's export", () => {
  test.each([
    ['email,created,group_id', '1700000000,12', 'unsubscribe'],
    ['email,created,group_name', '2026-03-01,News', 'unsubscribe'],
    ['email,created,ip,subuser', '2026-03-01,192.0.2.1,news', 'complaint'],
    ['email,created,reason,account', '2026-03-01,Known bad domain,main', 'hard_bounce'],
    ['email,created,reason,status,account', '1700000000,Nein,,main', 'hard_bounce'],
    ['address,tags,created_at,account', 'news,2026-03-01,main', 'unsubscribe'],
    ['address,created_at,account', '2026-03-01,main', 'complaint'],
  ])('keeps its reason with a further column: %s', async (header, cells, reason) => {
    expect((await read([header, `${ANN},${cells}`])).lines).toEqual([`${ANN} ${reason}`]);
  });

  test('is known by any of its first rows', async () => {
    const rows = [`${ANN},today,Nein,,Ann`, `${BO},today,Nein,5.2.2,Bo`];

    expect(await read(['email,created,reason,status,name', ...rows])).toMatchObject({
      format: 'sendgrid_bounces',
      lines: [`${ANN} hard_bounce`],
    });
  });

  test("in Mailgun's JSON may have a further field", async () => {
    const items = [{ address: ANN, tags: ['news'], created_at: 'Thu', account: 1 }];

    expect((await read([JSON.stringify({ items })])).lines).toEqual([`${ANN} unsubscribe`]);
  });

  test.each([
    ['Email,Created,First name', '1700000000,Ann'],
    ['Email,Created,Company', '2026-03-01,Acme'],
    ['Email,Created,Mobile phone', '2026-03-01,555'],
    ['Email,Created,Reason', '2026-03-01,asked by phone'],
    ['Email,Created,IP', '2026-03-01,patents'],
  ])("is not seen in a person's own list: %s", async (header, cells) => {
    expect(await read([header, `${ANN},${cells}`])).toMatchObject({
      format: 'table',
      lines: [`${ANN} manual`],
    });
  });
});

describe('a note under Reason', () => {
  const noted = (note, choices) => read(['email,reason', `${ANN},"${note}"`], choices);

  test.each([
    ['Unsubscribed via link', 'unsubscribe'],
    ['asked to opt-out', 'unsubscribe'],
    ['Spam complaint from user', 'complaint'],
    ['marked us as spam', 'complaint'],
    ['Hard bounce (2024)', 'hard_bounce'],
    ['550 5.1.1 No such user', 'hard_bounce'],
    ['bounced twice', 'hard_bounce'],
    ['asked by phone', 'manual'],
    ['left the company', 'manual'],
    ['hard to reach', 'manual'],
    ['never subscribed', 'manual'],
    ['do not resubscribe', 'manual'],
    ["didn't complain, but left", 'manual'],
    ['Blocked at her request', 'manual'],
    ['too many emails', 'manual'],
    ['account closed', 'manual'],
    ['spam trap', 'manual'],
  ])('"%s" gives %s', async (note, reason) => {
    expect((await noted(note)).lines).toEqual([`${ANN} ${reason}`]);
  });

  test.each([
    'Mailbox full',
    'Soft bounce (mailbox full)',
    'soft_bounce x3',
    'bounced: over quota',
    'Blocked',
    'Deferred',
    'Out of office',
    'Resubscribed on request',
    'Unsubscribed, then opted back in',
    '554 5.7.1 Blocked after complaints',
  ])('"%s" suppresses nobody, unless a reason is chosen', async (note) => {
    expect(await noted(note)).toMatchObject({
      lines: [],
      refusals: [{ message: expect.stringMatching(/can be mailed.*choose a reason/) }],
    });
    expect((await noted(note, { reason: 'manual' })).lines).toEqual([`${ANN} manual`]);
  });

  test("is not taken in Mailtrail's own export", async () => {
    const { refusals } = await read(['email,reason,applies_to', `${ANN},complant,all`]);

    expect(refusals).toMatchObject([{ message: expect.stringContaining('not a known reason') }]);
  });
});

test.each([
  [['Name,Work Email,Status', `Ann,${ANN},Customer`], 'manual'],
  [['Name,Work Email,Type,Address', `Ann,${ANN},Personal,1 High St`], 'manual'],
  [['First name,Last name,Work Email', `Ann,Hard,${ANN}`], 'manual'],
  [['email,status,bounce_type', `${ANN},bounced,Undetermined`], 'hard_bounce'],
  [['Name,Send email,Contact', `Ann,yes,${ANN}`], 'manual'],
  [['email,Event Name', `${ANN},Open Day 2026`], 'manual'],
  [['email,event', `${ANN},sender_blocked`], 'manual'],
  [[...Array(10).fill('# Kept by hand, in order'), ANN], 'manual'],
  [[...Array(10).fill('example.org'), ANN], 'manual'],
  [[...Array(10).fill('Bo Ek,'), `Ann Lee,${ANN}`], 'manual'],
])('a list is not refused for what else it holds (%#)', async (rows, reason) => {
  expect((await read(rows)).lines).toEqual([`${ANN} ${reason}`]);
});

test.each(['ann at x', 'ann at gmail', 'n/a', 'no email', 'unknown'])(
  'a first row with "%s" for an address is counted, and not taken for a header',
  async (cell) => {
    expect(await read([`Ann Lee,${cell}`, `Bo,${BO}`])).toMatchObject({
      lines: [`${BO} manual`],
      refusals: [{ row: 1 }],
    });
  },
);

import {
  bounced,
  deferred,
  handedToFilter,
  readBatches,
  readPostfix,
  reinjected,
  removed,
  sent,
  submitted,
  syslog,
} from '@mailtrail/testing';

const [ANN, BO] = ['ann@example.com', 'bo@example.com'];
const [A, B, C] = ['AAAAA11111', 'BBBBB22222', 'CCCCC33333'];
const LOCAL = { client: 'localhost[127.0.0.1]' };

const piped = (id, to, name = 'sealer', more = {}) =>
  sent(id, to, {
    tag: 'postfix/pipe',
    relay: name,
    text: `delivered via ${name} service`,
    ...more,
  });
const pickedUp = (id, original, more = {}) => [
  syslog('postfix/pickup', `${id}: uid=5001 from=<news@shop.example>`, more),
  ...reinjected(id, original, { size: 900, ...more }).slice(1),
];
const types = ({ events }) => events.map(({ type }) => type.slice('email.'.length));

/** Each way to merge two lists that keeps the order within each. */
function merges(a, b) {
  if (a.length === 0 || b.length === 0) return [[...a, ...b]];
  return [
    ...merges(a.slice(1), b).map((rest) => [a[0], ...rest]),
    ...merges(a, b.slice(1)).map((rest) => [b[0], ...rest]),
  ];
}

describe.each([
  ['a pipe and sendmail', {}, piped(A, ANN), pickedUp(B, A)],
  ['a pipe and the same door', LOCAL, piped(A, ANN), reinjected(B, A, { size: 900 })],
  [
    'a container that names no id',
    {},
    sent(A, ANN, { relay: 'crypt[172.18.0.4]:10025', text: '250 2.6.0 Message received' }),
    reinjected(B, A, { client: 'crypt[172.18.0.4]' }),
  ],
])('a filter that works by %s', (_, door, handOver, copy) => {
  test('is a hop, in whichever order the two entries are logged', async () => {
    for (const lines of merges([handOver, removed(A)], [copy, bounced(B, ANN), removed(B)])) {
      const { recipients, messageCount } = await readPostfix([submitted(A, door), ...lines]);

      expect(recipients.map(types)).toEqual([['accepted', 'processed', 'bounced']]);
      expect(messageCount).toBe(1);
    }
  });

  test('is not taken for a mailbox again, even if it keeps the mail', async () => {
    const first = [submitted(A, door), handOver, copy, sent(B, ANN)].flat();
    const second = [...submitted(C, door), handOver.replace(A, C).replace(ANN, BO)];

    const { outcomes } = await readPostfix([first, second]);

    expect(outcomes).toEqual([`${ANN} delivered`, `${BO} processed`]);
  });
});

test('an alias that is expanded after a filter takes the outcome, and is not suppressed', async () => {
  const log = [submitted(A), piped(A, ANN), pickedUp(B, A), bounced(B, BO, { origTo: ANN })];

  expect((await readPostfix(log)).recipients).toMatchObject([
    { address: ANN, status: 'bounced', bounce_type: 'soft' },
  ]);
});

test("a filter's copy that is first tried for an archive still ends the recipient's mail", async () => {
  const log = [
    submitted(A),
    piped(A, ANN),
    removed(A),
    pickedUp(B, A),
    sent(B, BO),
    bounced(B, ANN),
  ];

  expect((await readPostfix(log)).outcomes).toEqual([`${ANN} bounced`, `${BO} delivered`]);
});

test.each([
  ['discard', 'rejected'],
  ['hold', 'accepted'],
])("a header check's %s of a filter's copy is the outcome", async (action, status) => {
  const check = syslog(
    'postfix/cleanup',
    `${B}: ${action}: header X-Spam-Flag: YES from local; from=<news@shop.example> to=<${ANN}>`,
  );

  const read = await readPostfix([submitted(A), piped(A, ANN), pickedUp(B, A).slice(0, 2), check]);

  expect(read.outcomes).toEqual([`${ANN} ${status === 'accepted' ? 'processed' : status}`]);
});

test('a redirect that passes amavis on its way to the same mailboxes shows no filter', async () => {
  const D = 'DDDDD44444';
  const log = [
    [submitted(A), piped(A, ANN, 'dovecot'), piped(A, BO, 'dovecot'), removed(A)].flat(),
    [pickedUp(B, A), reinjected(C, A), handedToFilter(B, BO, C), piped(C, BO, 'dovecot')].flat(),
    [submitted(D), piped(D, ANN, 'dovecot')].flat(),
  ];

  expect((await readPostfix(log)).recipients).toMatchObject(Array(4).fill({ status: 'delivered' }));
});

test('a route that handed mail back once, and then never, is a mailbox again', async () => {
  const later = Array.from({ length: 6 }, (_, n) => {
    const [id, at] = [`DDDDD4444${n}`, 900 * n];
    return [...submitted(id, { at }), piped(id, BO, 'sealer', { at })];
  });

  const read = await readPostfix([
    submitted(A),
    piped(A, ANN),
    pickedUp(B, A),
    sent(B, ANN),
    ...later,
  ]);

  expect(read.outcomes.slice(-3)).toEqual([
    `${BO} processed`,
    `${BO} delivered`,
    `${BO} delivered`,
  ]);
});

describe('a pipe is a mailbox', () => {
  const toMailbox = (id) => [piped(id, ANN, 'dovecot-spamassassin'), removed(id)];
  const later = [submitted(C), toMailbox(C)];

  test.each([
    ['whatever its name', [], []],
    ['when its user redirects the mail', [pickedUp(B, A), sent(B, BO)], [`${BO} delivered`]],
    ['when the mail is sent to it twice', [pickedUp(B, A), toMailbox(B)], [`${ANN} delivered`]],
    [
      'when the mail is sent again while it is down',
      [reinjected(B, A), deferred(B, ANN, { tag: 'postfix/error', relay: 'none' })],
      [`${ANN} deferred`],
    ],
    [
      'when a stranger sends the same Message-ID',
      [reinjected(B, A, { client: 'other[203.0.113.9]' }), sent(B, ANN)],
      [`${ANN} delivered`],
    ],
  ])('%s', async (_, between, others) => {
    const log = [submitted(A, LOCAL), toMailbox(A), ...between, ...later];

    expect((await readPostfix(log)).outcomes).toEqual([
      `${ANN} delivered`,
      ...others,
      `${ANN} delivered`,
    ]);
  });
});

describe('Proxmox Mail Gateway', () => {
  const ID = '20D4469BC1AA2F0E61';
  const says = (text) => syslog('pmg-smtp-filter', `${ID}: ${text}`);
  const taken = (to) =>
    sent(A, to, {
      tag: 'postfix/lmtp',
      relay: '127.0.0.1[127.0.0.1]:10024',
      text: `250 2.5.0 OK (${ID})`,
    });
  const quarantine = (to) => says(`moved mail for <${to}> to spam quarantine - 20C9 (rule: Spam)`);
  const accept = says(`accept mail to <${ANN}> (${B}) (rule: default-accept)`);

  test('passes one recipient on and keeps another, under one answer', async () => {
    const log = [submitted(A), reinjected(B, A), quarantine(BO), accept, taken(ANN), taken(BO)];

    const { recipients, messageCount } = await readPostfix([...log, bounced(B, ANN)]);

    expect(recipients).toMatchObject([{ status: 'rejected' }, { status: 'bounced' }]);
    expect(recipients[0].events.at(-1).detail.response).toMatch(/spam quarantine/);
    expect(messageCount).toBe(1);
  });

  test('may keep a copy of mail that it passes on', async () => {
    const log = [submitted(A), reinjected(B, A), accept, quarantine(ANN), taken(ANN), sent(B, ANN)];

    expect((await readPostfix(log)).outcomes).toEqual([`${ANN} delivered`]);
  });

  test('is no mailbox when its own lines are missing', async () => {
    const log = [submitted(A), reinjected(B, A), taken(ANN), taken(BO), removed(A), sent(B, ANN)];

    expect((await readPostfix(log)).outcomes).toEqual([`${ANN} delivered`, `${BO} processed`]);
  });
});

describe("MailScanner's milter", () => {
  const discarded = (id, to = ANN) => [
    ...submitted(id).slice(0, 2),
    syslog(
      'postfix/cleanup',
      `${id}: milter-discard: END-OF-MESSAGE from app[192.0.2.10]: milter triggers DISCARD action; from=<news@shop.example> to=<${to}> proto=ESMTP helo=<app>`,
    ),
  ];
  const requeue = (at) => syslog('MailScanner', `Requeue: ${A} to ${A}`, { at });
  const back = (at) => [...reinjected(B, A, { at }), sent(B, BO, { at }), sent(B, ANN, { at })];

  test.each([
    ['at once', [requeue(4), back(4)]],
    ['an hour later', [requeue(3600), back(3600)]],
    ['with no line of its own', [back(4)]],
  ])('hands a message back %s, with all its recipients', async (_, rest) => {
    const { recipients, messageCount } = await readPostfix([discarded(A), ...rest]);

    expect(recipients.map(types)).toEqual(Array(2).fill(['accepted', 'processed', 'delivered']));
    expect(messageCount).toBe(1);
  });

  test('rejects later mail only when MailScanner says that it kept it', async () => {
    const known = [discarded(A), requeue(4), back(4), discarded(C, 'cy@example.com')].flat();
    const kept = syslog('MailScanner', `Spam Actions: message ${C} actions are store,header`);

    expect((await readBatches([known])).outcomes.at(-1)).toBe('cy@example.com accepted');
    expect((await readPostfix([known, kept])).outcomes.at(-1)).toBe('cy@example.com rejected');
  });

  test("is not supposed from another milter's discard that is released by hand", async () => {
    const log = [discarded(A), back(60), discarded(C, 'cy@example.com')];

    expect((await readPostfix(log)).outcomes.at(-1)).toBe('cy@example.com rejected');
  });
});

describe.each([
  ['subaccounts', (name) => ({ headers: [`X-Mailtrail-Subaccount: ${name}`] })],
  ['logins', (login) => ({ login })],
])('mail of two %s with one Message-ID', (_, of) => {
  const first = submitted(A, { messageId: 'same', ...of('acme') });
  const second = [
    submitted(C, { messageId: 'same', size: 2000, ...LOCAL, ...of('globex') }),
    sent(C, BO),
  ];
  const discarded = syslog(
    'postfix/cleanup',
    `${A}: milter-discard: END-OF-MESSAGE from app[192.0.2.10]: milter triggers DISCARD action; from=<news@shop.example> to=<${ANN}> proto=ESMTP helo=<app>`,
  );
  const returned = (id, original, to) => [pickedUp(id, original), sent(id, to)];
  const lesson = [
    submitted(B),
    piped(B, 'cy@example.com'),
    returned('DDDDD44444', B, 'cy@example.com'),
  ];

  test.each([
    ['is being delivered', [first, ...second, sent(A, ANN)]],
    ['is in a filter', [lesson.flat(2), first, piped(A, ANN), removed(A), ...second]],
    ['was discarded by a milter', [first.slice(0, -1), discarded, ...second]],
  ])('is two messages, though the first %s', async (_, log) => {
    const { recipients } = await readPostfix(log);
    const idOf = (to) => recipients.find(({ address }) => address === to).emailId;

    expect(idOf(BO)).not.toBe(idOf(ANN));
  });
});

import { joinStories, storyOf } from '@mailtrail/lifecycle';
import {
  handedToFilter,
  readPostfix,
  reinjected,
  sent,
  storedStateReader,
  submitted,
  syslog,
} from '@mailtrail/testing';
import { labelRuleSchema } from './label-rule';
import { trustSchema } from './trust';
import { matcherOf } from './wildcards';

const [ID, COPY, ANN] = ['A1B2C3D4E5', 'F1F2F3F4F5', 'ann@example.com'];
const STRANGER = 'app.shop.example[203.0.113.9]';
const CLAIM = ['X-Mailtrail-Subaccount: acme', 'X-Mailtrail-Tags: plan=gold', 'X-Customer: acme'];

const labelling = (rules, trust = null, revision = 1) => ({
  revision,
  rules: rules.map((rule) => labelRuleSchema.parse(rule)),
  trust: trust && trustSchema.parse(trust),
});

async function labelled(rules, submission, trust) {
  const log = [submitted(ID, submission), sent(ID, ANN)];
  return (await readPostfix(log, { labelling: labelling(rules, trust) })).recipients[0].message;
}

/** The one message that some logs make, each read by a reader of its own. */
async function joined(...readings) {
  const observations = [];
  for (const [lines, settings, format = 'postfix'] of readings) {
    const piece = { format, lines: lines.flat(), timezone: 'UTC', year: 2026, reference: 0 };
    observations.push(...(await storedStateReader(settings).read(piece)).observations);
  }
  const ids = [...new Set(observations.map(({ email_id }) => email_id))];
  const messages = joinStories(
    ids.map((id) => storyOf(observations.filter(({ email_id }) => email_id === id))),
  );
  expect(messages).toHaveLength(1);
  return messages[0].facts;
}

test.each([
  [{ field: 'login' }, 'Acme@shop.example'],
  [{ field: 'login', match: '*@SHOP.example', value: '$1' }, 'Acme'],
  [{ field: 'login', match: '*@other.example', value: '$1' }, undefined],
  [{ field: 'sender_domain', match: '*.*', value: '$2-$1' }, 'example-shop'],
  [{ field: 'host', match: 'mx', value: 'fixed' }, 'fixed'],
  [{ field: 'instance', match: 'postfix-*/submission', value: '$1' }, 'eu'],
  [{ field: 'header', header: 'x-customer', match: 'id=*;*', value: '$1' }, '42'],
  [{ field: 'header', header: 'Subject', match: '[*]*', value: '$1' }, 'globex'],
  [{ field: 'header', header: 'X-Long', match: '*;*', value: '$1' }, 'start'],
  [{ field: 'header', header: 'X-Long', match: '*;*', value: '$2' }, undefined],
  [{ field: 'header', header: 'X-Long', match: '*x', value: 'fixed' }, undefined],
  [{ field: 'header', header: 'X-Long' }, undefined],
])('the rule %j gives the subaccount %s', async (rule, expected) => {
  const { labels } = await labelled([{ ...rule, gives: 'subaccount' }], {
    login: 'Acme@shop.example',
    instance: 'postfix-eu',
    service: 'submission/smtpd',
    headers: [
      'X-Customer: id=42; v=1',
      'Subject: [globex] Invoice',
      `X-Long: start;${'x'.repeat(300)}`,
    ],
  });

  expect(labels?.subaccount_id).toBe(expected);
});

test('for each label the first rule that matches counts, and outranks a header', async () => {
  const message = await labelled(
    [
      { field: 'host', match: 'other', gives: 'subaccount', value: 'never' },
      { field: 'login', gives: 'subaccount' },
      { field: 'host', gives: 'subaccount', value: 'fallback' },
      { field: 'host', gives: 'tag', tag: 'plan', value: 'trial' },
      { field: 'login', gives: 'category' },
      { field: 'host', gives: 'category', value: 'marketing' },
    ],
    { login: 'globex', headers: [...CLAIM, 'X-Mailtrail-Category: transactional'] },
  );

  expect(message).toMatchObject({
    labels: { subaccount_id: 'globex' },
    tags: [{ name: 'plan', value: 'trial' }],
    category: 'marketing',
  });
});

test('a sending IP is that of the instance by which each recipient left', async () => {
  const rules = [
    { field: 'instance', match: 'postfix/out*', gives: 'sending_ip', value: '192.0.2.$1' },
    { field: 'instance', match: 'postfix', gives: 'sending_ip', value: '192.0.2.1' },
  ];
  const local = { tag: 'postfix/local', relay: 'local', text: 'delivered to mailbox' };
  const { recipients } = await readPostfix(
    [
      submitted(ID),
      sent(ID, ANN, { tag: 'postfix/out7/smtp' }),
      sent(ID, 'bo@example.com'),
      sent(ID, 'cy@mx', local),
    ],
    { labelling: labelling(rules) },
  );

  expect(recipients.map(({ events }) => events.at(-1).detail.sending_ip)).toEqual([
    '192.0.2.7',
    '192.0.2.1',
    undefined,
  ]);
});

test.each([
  [{ field: 'header', gives: 'subaccount' }, 'header'],
  [{ field: 'host', gives: 'tag' }, 'tag'],
  [{ field: 'host', gives: 'subaccount', value: '$2' }, 'value'],
  [{ field: 'host', gives: 'category', value: 'urgent' }, 'value'],
  [{ field: 'host', gives: 'sending_ip', value: '300.1.1.1' }, 'value'],
  [{ field: 'host', gives: 'subaccount', match: '*a'.repeat(10) }, 'match'],
])('the rule %j is refused for its %s', (rule, name) => {
  expect(labelRuleSchema.safeParse(rule).error.issues.map(({ path }) => path)).toEqual([[name]]);
});

test.each([
  ['a*a', 'a', undefined],
  ['*b*b', 'abb', ['abb', 'a', '']],
  ['*-X', 'İİ-x', ['İİ-x', 'İİ']],
  ['ΟΔΟΣ*', 'ΟΔΟΣΑ', ['ΟΔΟΣΑ', 'Α']],
  ['(a+)+', 'aaa', undefined],
])('the pattern %s finds in %s %j', (pattern, text, parts) => {
  expect(matcherOf(pattern)(text)).toEqual(parts);
});

describe('with a limit on headers', () => {
  const trust = { clients: ['192.0.2.0/24', '2001:db8::/32', '127.0.0.1'], logins: ['app-*'] };
  const rules = [
    { field: 'header', header: 'X-Customer', gives: 'tag', tag: 'customer' },
    { field: 'header', header: 'Subject', gives: 'tag', tag: 'subject' },
  ];
  const settings = labelling(rules, trust);
  const headers = [...CLAIM, 'Subject: Hello'];
  const summary = ({ labels, tags }) => [labels?.subaccount_id, tags.length];
  const CLIENTS = [
    ['web[192.0.2.10]', ['acme', 3]],
    [STRANGER, [undefined, 0]],
  ];

  test.each([
    [{ client: 'web[192.0.2.10]:5000' }, true],
    [{ client: 'web[::ffff:192.0.2.10]' }, true],
    [{ client: 'web[2001:db8::7]' }, true],
    [{ client: STRANGER, login: 'app-1' }, true],
    [{ client: STRANGER, login: 'bo, sasl_username=app-1' }, false],
    [{ client: STRANGER }, false],
  ])('mail from %j is trusted: %s', async (from, isTrusted) => {
    expect(summary(await labelled(rules, { ...from, headers }, trust))).toEqual(
      isTrusted ? ['acme', 3] : [undefined, 0],
    );
  });

  test.each([true, false])(
    'local submission is trusted only if it is said to be: %s',
    async (local) => {
      const log = [
        syslog('postfix/pickup', `${ID}: uid=33 from=<www>`),
        submitted(ID, { headers }).slice(1),
        sent(ID, ANN),
      ];

      expect((await joined([log, labelling([], { ...trust, local })])).tags).toHaveLength(
        Number(local),
      );
    },
  );

  test.each(CLIENTS)(
    'mail from %s is judged by that client after a filter, in any order of lines',
    async (client, expected) => {
      const [first, hop] = [submitted(ID, { client, headers }), handedToFilter(ID, ANN, COPY)];
      // A copy from another machine is not known to be one before the original's line says so.
      for (const filter of ['localhost[127.0.0.1]', 'filter[192.0.2.50]']) {
        const copy = reinjected(COPY, ID, { headers, client: filter });
        for (const rest of [
          [hop, sent(COPY, ANN)],
          [sent(COPY, ANN), hop],
        ]) {
          expect(summary(await joined([[first, copy, ...rest], settings]))).toEqual(expected);
        }
      }
    },
  );

  test.each(CLIENTS)(
    'mail from %s is judged by the client that a proxy names',
    async (client, expected) => {
      const proxied = submitted(ID, { headers, client: 'localhost[127.0.0.1]' });
      proxied[0] += `, orig_client=${client}`;

      expect(summary(await joined([[proxied, sent(ID, ANN)], settings]))).toEqual(expected);
    },
  );

  test.each(CLIENTS)(
    'mail from %s is judged by that client after a second relay',
    async (client, expected) => {
      const toEdge = { relay: 'edge[192.0.2.30]:25', text: `250 2.0.0 Ok: queued as ${COPY}` };
      const edge = {
        host: 'edge',
        headers,
        client: 'mx[192.0.2.20]',
        messageId: `${ID}@shop.example`,
      };
      const facts = await joined(
        [[submitted(COPY, edge), sent(COPY, ANN, edge)], settings],
        [[submitted(ID, { client, headers }), sent(ID, ANN, toEdge)], settings],
      );

      expect(summary(facts)).toEqual(expected);
    },
  );

  test.each([
    ['H=web (app) [192.0.2.10]:4000 P=esmtp', 'acme'],
    ['H=([192.0.2.10]) [203.0.113.9] P=esmtpa A=plain:app-1', 'acme'],
    ['H=([192.0.2.10]) [203.0.113.9] U=x [192.0.2.10] P=a A=plain:app-1 P=esmtp', undefined],
    ['U=www P=local', undefined],
  ])("Exim's mail with %s has the subaccount %s", async (fields, expected) => {
    const log = [
      'header "X-Mailtrail-Subaccount: acme"',
      `<= a@shop.example ${fields} S=100`,
      `=> ${ANN} R=r T=t H=mx [198.51.100.7]`,
      'Completed',
    ];
    const lines = log.map((text) => `2026-06-10 12:00:00 1wXHb6-000001-00 ${text}`);

    expect((await joined([lines, settings, 'exim'])).labels?.subaccount_id).toBe(expected);
  });

  test.each([
    ['192.0.2.10', 'acme'],
    ['203.0.113.9', undefined],
  ])("KumoMTA's and PowerMTA's mail from %s has the subaccount %s", async (address, expected) => {
    const kumo = {
      id: 'a'.repeat(32),
      sender: 'a@shop.example',
      recipient: ANN,
      response: { code: 250 },
      timestamp: 1781092800,
      created: 1781092800,
      headers: { 'X-Mailtrail-Subaccount': ['acme', 'other'] },
    };
    const records = {
      kumomta: [
        { ...kumo, type: 'Reception', peer_address: { addr: address } },
        { ...kumo, type: 'Delivery', peer_address: { addr: '192.0.2.99' } },
      ],
      powermta: [
        {
          type: 'd',
          timeLogged: '1781092800',
          timeQueued: '1781092800',
          orig: 'a@shop.example',
          rcpt: ANN,
          dsnAction: 'relayed',
          rcvSourceIp: address,
          'header_X-Mailtrail-Subaccount': 'acme',
        },
      ],
    };
    for (const [format, all] of Object.entries(records)) {
      const { labels, metadata } = await joined([
        all.map((each) => JSON.stringify(each)),
        settings,
        format,
      ]);

      expect([labels?.subaccount_id, metadata?.['X-Mailtrail-Subaccount'] !== undefined]).toEqual([
        expected,
        expected !== undefined,
      ]);
    }
  });
});

test('a log that is read under several revisions has the labels of the latest, in any order', async () => {
  const log = [submitted(ID), sent(ID, ANN)];
  const giving = (value, revision) => [
    log,
    labelling([{ field: 'host', gives: 'subaccount', value }], null, revision),
  ];
  const [first, second, none] = [
    giving('acme', 1),
    giving('globex', 2),
    [log, labelling([], null, 3)],
  ];

  expect((await joined(first, second)).labels).toEqual({ subaccount_id: 'globex' });
  expect((await joined(second, first)).labels).toEqual({ subaccount_id: 'globex' });
  expect((await joined(second, none, first)).labels).toBeUndefined();
});

test('a log that begins after a message came in takes the latest rules too, but outranks no whole log', async () => {
  const tail = [sent(ID, ANN, { delay: 0 })];
  const giving = (value, revision) =>
    labelling([{ field: 'host', gives: 'subaccount', value }], null, revision);
  const [wrong, right] = [
    [tail, giving('wrong', 1)],
    [tail, giving('right', 2)],
  ];

  expect((await joined(wrong, right)).labels).toEqual({ subaccount_id: 'right' });
  expect((await joined(right, wrong)).labels).toEqual({ subaccount_id: 'right' });
  expect((await joined(wrong, [tail, labelling([], null, 2)])).labels).toBeUndefined();
  expect((await joined([[submitted(ID), tail], giving('whole', 1)], right)).labels).toEqual({
    subaccount_id: 'whole',
  });
});

test.each([
  [{ field: 'header', header: 'Subject', match: '[*]*', value: '$1' }, 'acme'],
  [{ field: 'instance', match: 'postfix/*', value: '$1' }, 'out7'],
])('the rule %j outranks a later one that fitted an earlier line', async (rule, expected) => {
  const [opened, subject, named, queued] = submitted(ID, { headers: ['Subject: [acme] Hi'] });
  const refused = syslog(
    'postfix/smtpd',
    `${ID}: reject: RCPT from app[192.0.2.10]: 550 5.1.1 <bo@mx>: User unknown; from=<news@shop.example> to=<bo@mx> proto=ESMTP helo=<app>`,
  );
  const log = [
    opened,
    refused,
    named,
    subject,
    queued,
    sent(ID, ANN, { tag: 'postfix/out7/smtp' }),
  ];
  const rules = [rule, { field: 'host', value: 'fallback' }];
  const settings = labelling(rules.map((each) => ({ ...each, gives: 'subaccount' })));

  expect((await joined([log, settings])).labels).toEqual({ subaccount_id: expected });
});

test.each([undefined, labelling([])])(
  "the headers of a message's several records add up",
  async (settings) => {
    const row = { timeLogged: '1781092800', timeQueued: '1781092800', rcpt: ANN, envId: 'e1' };
    const rows = [
      { ...row, type: 'r', 'header_X-Mailtrail-Subaccount': 'acme' },
      {
        ...row,
        type: 'd',
        dsnAction: 'relayed',
        header_Subject: 'Hello',
        header_From: 'a@shop.example',
      },
    ];
    const { labels } = await joined([
      rows.map((each) => JSON.stringify(each)),
      settings,
      'powermta',
    ]);

    expect(labels).toMatchObject({ subaccount_id: 'acme', header_from: 'a@shop.example' });
  },
);

test.each([
  ['192.0.2.10', 'acme'],
  ['203.0.113.9', undefined],
])(
  "after a filter of Exim's or Sendmail's, mail from %s has the subaccount %s",
  async (address, expected) => {
    const settings = labelling([], { clients: ['192.0.2.10', '127.0.0.1'] });
    const exim = (id, text) => `2026-06-10 12:00:00 1wXHb6-00000${id}-00 ${text}`;
    const eximLog = [
      exim(1, 'header "X-Mailtrail-Subaccount: acme"'),
      exim(1, `<= a@shop.example H=(a) [${address}] P=esmtp S=100 id=m@shop.example`),
      exim(2, 'header "X-Mailtrail-Subaccount: acme"'),
      exim(2, '<= a@shop.example H=(a) [127.0.0.1] P=esmtp S=300 id=m@shop.example'),
      exim(1, `=> ${ANN} R=r T=t H=localhost [127.0.0.1] C="250 OK id=1wXHb6-000002-00"`),
      exim(1, 'Completed'),
      exim(2, `=> ${ANN} R=r T=t H=mx [198.51.100.7]`),
      exim(2, 'Completed'),
    ];
    const sendmail = (id, text) => syslog('sm-mta', `65AC00aa00000${id}: ${text}`);
    const arrival = (id, client) => [
      sendmail(id, 'header.X-Mailtrail-Subaccount:5: acme'),
      sendmail(
        id,
        `from=<a@shop.example>, size=9, class=0, nrcpts=1, msgid=<m@shop.example>, proto=ESMTP, relay=[${client}]`,
      ),
    ];
    const attempt = (id, relay, stat) =>
      sendmail(
        id,
        `to=<${ANN}>, delay=00:00:00, mailer=relay, relay=[${relay}] [${relay}], dsn=2.0.0, stat=Sent (${stat})`,
      );
    const sendmailLog = [
      arrival(1, address),
      arrival(2, '127.0.0.1'),
      attempt(2, '198.51.100.7', 'OK'),
      attempt(1, '127.0.0.1', '65AC00aa000002 Message accepted for delivery'),
    ];

    expect((await joined([eximLog, settings, 'exim'])).labels?.subaccount_id).toBe(expected);
    expect((await joined([sendmailLog, settings, 'sendmail'])).labels?.subaccount_id).toBe(
      expected,
    );
  },
);

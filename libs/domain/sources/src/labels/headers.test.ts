import {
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
import { labelRuleSchema } from './label-rule';

const [ID, COPY, ANN] = ['A1B2C3D4E5', 'F1F2F3F4F5', 'ann@example.com'];
const FROM_AMAVIS = `250 2.0.0 from MTA(smtp:[127.0.0.1]:10025): 250 2.0.0 Ok: queued as ${COPY}`;
const tags = (pairs) => Object.entries(pairs).map(([name, value]) => ({ name, value }));
const factsIn = ({ recipients: [{ message }] }) => {
  const { tags, metadata, category, labels } = message;
  return { tags, metadata, category, labels };
};

async function factsOf(...headers) {
  const read = await readPostfix([submitted(ID, { headers }), sent(ID, ANN), removed(ID)]);
  expect([read.outcomes, read.lines.not_understood]).toEqual([[`${ANN} delivered`], 0]);
  return factsIn(read);
}

test.each([
  [
    'X-Mailtrail-Tags: customer=acme, order=a=1',
    { tags: tags({ customer: 'acme', order: 'a=1' }) },
  ],
  [
    'X-Mailtrail-Metadata: {"id": 12345678901234567890, "a": [1, -9007199254740993]}',
    { metadata: { id: '12345678901234567890', a: [1, '-9007199254740993'] } },
  ],
  ['x-mailtrail-CATEGORY: Transactional', { category: 'transactional' }],
  ['X-Mailtrail-Subaccount:Müller', { labels: { subaccount_id: 'Müller' } }],
  ['X-SES-MESSAGE-TAGS: plan=gold, ses:feedback-id-a=1', { tags: tags({ plan: 'gold' }) }],
  ['X-SMTPAPI: {"category":"reset"}', { tags: tags({ reset: '' }) }],
  [
    'X-SMTPAPI: {"to":["bo@example.com"],"category":["a","b"],"unique_args":{"user":"7"},"ip_pool":"warm"}',
    { tags: tags({ a: '', b: '' }), metadata: { user: '7' }, labels: { ip_pool: 'warm' } },
  ],
  ['X-PM-Tag: welcome, again', { tags: tags({ 'welcome, again': '' }) }],
  ['X-PM-Metadata-Client-Id: 7', { metadata: { 'Client-Id': '7' } }],
  [
    'X-MSYS-API: {"campaign_id":"may","tags":["a"],"metadata":{"b":true},"options":{"transactional":true,"ip_pool":"p"}}',
    {
      tags: tags({ a: '' }),
      metadata: { b: true },
      category: 'transactional',
      labels: { campaign_id: 'may', ip_pool: 'p' },
    },
  ],
  ['From: "Shop, <Inc>" <hello@shop.example>', { labels: { header_from: 'hello@shop.example' } }],
  ['From: hello@shop.example (Shop)', { labels: { header_from: 'hello@shop.example' } }],
])('%s gives its facts', async (header, facts) => {
  expect(await factsOf(header)).toEqual({ tags: [], ...facts });
});

test("repeats add up, and Mailtrail's own header outranks a provider's", async () => {
  expect(
    await factsOf(
      'X-Mailgun-Tag: a',
      'X-Mailgun-Tag: b',
      'X-SES-MESSAGE-TAGS: plan=free',
      'X-Mailgun-Variables: {"a":1}',
      'X-Mailgun-Variables: {"a":2,"b":2}',
      'X-Mailtrail-Tags: plan=gold',
    ),
  ).toEqual({ tags: tags({ plan: 'gold', a: '', b: '' }), metadata: { a: 1, b: 2 } });
});

test.each([
  ['X-Mailtrail-Tags:? a=1,? b=2,??c=3', { a: '1', b: '2', c: '3' }],
  ['X-Mailtrail-Tags: a=why? because, b=so?', { a: 'why? because', b: 'so?' }],
  [
    `X-Mailtrail-Tags: a=${'x'.repeat(45)} spring? collection`,
    { a: `${'x'.repeat(45)} spring collection` },
  ],
  [
    'X-Mailtrail-Tags: =?UTF-8?Q?city=3DK=C3=B6?=? =?UTF-8?B?bG4sIGE9MQ==?=',
    { city: 'Köln', a: '1' },
  ],
  ['X-Mailtrail-Tags: =?UTF-8?Q?a=3D?=??=?UTF-8?Q?1?=', { a: '1' }],
  ['X-SMTPAPI: {? "category"? :??["a"? ]? }', { a: '' }],
  [
    'X-Mailtrail-Tags: a=1 from mx[192.0.2.1]; from=<x> y, b=2',
    { a: '1 from mx[192.0.2.1]; from=<x> y', b: '2' },
  ],
])('%s is read as it was written', async (header, pairs) => {
  expect((await factsOf(header)).tags).toEqual(tags(pairs));
});

test('wherever the log cuts a header, only whole values are kept', async () => {
  const [whole, counts] = [{ a: 'öne', b: 22, c: { d: 3 }, e: 'x"y' }, new Set()];
  for (let room = 130; room < 180; room++) {
    const pad = ' '.repeat(room);
    const {
      metadata = {},
      tags: given,
      labels,
    } = await factsOf(
      `X-Mailtrail-Metadata:${pad}${JSON.stringify(whole)}`,
      `X-Mailtrail-Tags:${pad}a=öne, b=22`,
      `X-SMTPAPI:${pad}{"category":["first","second"]}`,
      `X-Mailtrail-Subaccount:${pad}acme-europe`,
      `From:${pad}hello@a-long-name-of-a-shop.example`,
    );
    expect(whole).toMatchObject(metadata);
    expect([undefined, whole.c]).toContainEqual(metadata.c);
    expect(tags({ a: 'öne', b: '22', first: '', second: '' })).toEqual(
      expect.arrayContaining(given),
    );
    expect([undefined, 'acme-europe']).toContain(labels?.subaccount_id);
    expect([undefined, 'hello@a-long-name-of-a-shop.example']).toContain(labels?.header_from);
    counts.add(Object.keys(metadata).length);
  }
  expect([...counts]).toEqual([4, 3, 2, 1, 0]);
});

test.each([
  'X-Mailtrail-Metadata: {"a": oops}',
  'X-Mailtrail-Metadata: [1]',
  `X-Mailtrail-Metadata: ${'{"a":'.repeat(35)}`,
  'X-Mailtrail-Category: urgent',
  'X-Mailtrail-Subaccount: M??ller',
  'X-Mailtrail-Subaccount: =?UTF-8?Q?a=00b?=',
  'X-Mailtrail-Tags: ,=,=1, word',
  'X-SMTPAPI: {"category":{"a":1},"unique_args":7}',
  'X-PM-Metadata-: 1',
  'From: nobody',
])('%s costs only its own label', async (header) => {
  expect(await factsOf(header, 'X-Mailtrail-Tags: a=1')).toEqual({ tags: tags({ a: '1' }) });
});

test('a flood of headers leaves room for the others', async () => {
  const flood = Array.from({ length: 400 }, (_, n) => [`X-Mailgun-Tag: t${n}`, `X-Other-${n}: 1`]);
  const headers = [...flood.flat(), 'X-Mailtrail-Subaccount: acme'];
  const facts = factsIn(await readBatches([[...submitted(ID, { headers }), sent(ID, ANN)]]));

  expect([facts.tags.length, facts.labels]).toEqual([100, { subaccount_id: 'acme' }]);
});

test("an attached message's headers are not its carrier's", async () => {
  const facts = await factsOf(
    'From: a@shop.example',
    'From: b@else.example',
    'X-Mailtrail-Subaccount: else',
  );

  expect(facts.labels).toEqual({ header_from: 'a@shop.example' });
});

test('WARN and mail from the sendmail command give the same', async () => {
  const read = await readPostfix([
    syslog('postfix/pickup', `${ID}: uid=33 from=<www-data>`),
    syslog(
      'postfix/cleanup',
      `${ID}: warning: header X-Mailtrail-Tags: a=1 from local; from=<www-data@mx>: noted`,
    ),
    submitted(ID).slice(1),
    sent(ID, ANN),
  ]);

  expect(factsIn(read).tags).toEqual(tags({ a: '1' }));
});

test.each(['before', 'after'])(
  'headers that are logged only %s a filter label the message',
  async (side) => {
    const headers = (where) => (where === side ? ['X-Mailtrail-Subaccount: acme'] : []);
    const read = await readPostfix([
      submitted(ID, { headers: headers('before') }),
      reinjected(COPY, ID, { headers: headers('after') }),
      handedToFilter(ID, ANN, COPY),
      removed(ID),
      sent(COPY, ANN),
    ]);

    expect([read.messageCount, factsIn(read).labels]).toEqual([1, { subaccount_id: 'acme' }]);
  },
);

describe.each([
  ['no rules', undefined],
  [
    'rules and a limit on headers',
    {
      revision: 1,
      rules: [
        { field: 'login', tag: 'login' },
        { field: 'header', header: 'Subject', tag: 'subject' },
        { field: 'instance', match: 'postfix/out*', tag: 'transport' },
      ].map((rule) => labelRuleSchema.parse({ ...rule, gives: 'tag' })),
      trust: { clients: ['192.0.2.10'], logins: [], local: false },
    },
  ],
])('under %s, wherever a log is rotated, its newer file may come first', (_, labelling) => {
  const headers = [
    'From: a@shop.example',
    'X-Mailtrail-Tags: a=1',
    'Subject: Hello',
    'X-Mailtrail-Tags: b=2',
    'X-Mailtrail-Subaccount: acme',
  ];
  const tag = 'postfix/out7/smtp';
  const viaFilter = (headers, at) => [
    ...reinjected(COPY, ID, { at, headers }),
    handedToFilter(ID, ANN, COPY, { at, delay: at, text: FROM_AMAVIS }),
    removed(ID, { at }),
    sent(COPY, ANN, { at, tag }),
    removed(COPY, { at }),
  ];

  test.each([
    [
      'with no filter',
      headers,
      (at) => [sent(ID, ANN, { at, tag, delay: at }), removed(ID, { at })],
    ],
    ['before a filter', headers, (at) => viaFilter([], at)],
    ['after a filter', [], (at) => viaFilter(headers, at)],
    ['before and after a filter', headers, (at) => viaFilter(headers, at)],
  ])('for headers that are logged %s', async (_, first, leaving) => {
    const [opened, ...logged] = submitted(ID, { headers: first, login: 'app' });
    const [named] = logged.splice(first.length);
    for (const at of [0, 2, 20]) {
      for (const place of new Set([0, Math.min(2, first.length), first.length])) {
        const queued = submitted(ID, { at }).at(-1);
        const log = [opened, ...logged.toSpliced(place, 0, named), queued, ...leaving(at)];
        for (let cut = 0; cut < log.length; cut++) {
          const read = await readBatches([log.slice(cut), log.slice(0, cut)], { labelling });
          const [{ message }] = read.recipients;

          expect({
            case: [at, place, cut],
            outcomes: read.outcomes,
            ...message,
            tags: message.tags.map(({ name }) => name).sort(),
          }).toMatchObject({
            case: [at, place, cut],
            outcomes: [`${ANN} delivered`],
            message_id_header: `${ID}@shop.example`,
            subject: 'Hello',
            labels: { subaccount_id: 'acme', header_from: 'a@shop.example' },
            tags: labelling ? ['a', 'b', 'login', 'subject', 'transport'] : ['a', 'b'],
          });
        }
      }
    }
  });
});

test.each([
  [
    'exim',
    (text) => `2026-06-10 12:00:00 1wXHb6-000001-00 ${text}`,
    [
      'header "X-Mailtrail-Subaccount: acme"',
      '<= a@shop.example H=(a) [192.0.2.10] P=esmtpa A=plain:app S=100',
      `=> ${ANN} R=r T=t H=mx [198.51.100.7]`,
      'Completed',
    ],
  ],
  [
    'sendmail',
    (text) => syslog('sm-mta', `65AC00aa000001: ${text}`),
    [
      'header.X-Mailtrail-Subaccount:5: acme',
      'login:app',
      'from=<a@shop.example>, size=9, class=0, nrcpts=1, proto=ESMTP, relay=[192.0.2.10]',
      `to=<${ANN}>, delay=00:00:00, mailer=esmtp, relay=mx [198.51.100.7], dsn=2.0.0, stat=Sent (OK)`,
    ],
  ],
])(
  "wherever %s's log is rotated, a login's headers count in either order",
  async (format, frame, texts) => {
    const log = texts.map(frame);
    const labelling = { revision: 1, rules: [], trust: { clients: [], logins: ['app'] } };
    for (let cut = 0; cut < log.length; cut++) {
      const read = await readBatches([log.slice(cut), log.slice(0, cut)], { format, labelling });

      expect([cut, read.outcomes, factsIn(read).labels]).toEqual([
        cut,
        [`${ANN} delivered`],
        { subaccount_id: 'acme' },
      ]);
    }
  },
);

test('mail that was taken for a notice leaves no empty message when its arrival is read', async () => {
  const [opened, ...rest] = submitted(ID, { from: '', headers: ['From: a@shop.example'] });
  const read = await readBatches([[...rest, sent(ID, ANN), removed(ID)], [opened]]);

  expect(read.messageCount).toBe(read.recipients.length);
});

test("a message whose end is not in the log does not take the headers of its id's next", async () => {
  const headers = ['X-Mailtrail-Subaccount: acme', 'Subject: Hello'];
  for (const logged of [headers, headers.toReversed()]) {
    const next = { at: 3600, messageId: 'next', headers: logged };
    const { recipients } = await readPostfix([
      submitted(ID),
      deferred(ID, ANN),
      submitted(ID, next).slice(1),
      sent(ID, 'bo@example.com', next),
    ]);

    expect(
      recipients.map(({ address, message }) => [address, message.subject, message.labels]),
    ).toEqual([
      [ANN, undefined, undefined],
      ['bo@example.com', 'Hello', { subaccount_id: 'acme' }],
    ]);
  }
});

test("a log that begins with a header's line gives the id that it gave before those were read", async () => {
  const [, header] = submitted(ID, { headers: ['X-Mailtrail-Tags: a=1'] });
  const rest = [...submitted(ID, { at: 2 }).slice(1), sent(ID, ANN, { at: 3 })];
  const [labelled, plain] = [await readPostfix([header, rest]), await readPostfix(rest)];

  expect(labelled.recipients[0].emailId).toBe(plain.recipients[0].emailId);
  expect(factsIn(labelled).tags).toEqual(tags({ a: '1' }));
});

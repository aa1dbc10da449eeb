import {
  handedToFilter,
  readBatches,
  readPostfix,
  reinjected,
  removed,
  sent,
  submitted,
  syslog,
} from '@mailtrail/testing';

const [ID, COPY, ANN] = ['A1B2C3D4E5', 'F1F2F3F4F5', 'ann@example.com'];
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
    'X-Mailtrail-Metadata: {"id": 12345678901234567890, "a": [1]}',
    { metadata: { id: '12345678901234567890', a: [1] } },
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

test("if a log is rotated among a message's headers, its files give the labels in either order", async () => {
  const headers = [
    'X-Mailtrail-Tags: a=1',
    'X-Mailtrail-Tags: b=2',
    'X-Mailtrail-Subaccount: acme',
  ];
  const [opened, ...rest] = submitted(ID, { headers });
  const log = [
    opened,
    rest[3],
    ...rest.toSpliced(3, 1),
    sent(ID, ANN, { at: 5, delay: 5 }),
    removed(ID, { at: 5 }),
  ];
  for (const cut of [2, 3, 4, 6]) {
    const facts = factsIn(await readBatches([log.slice(cut), log.slice(0, cut)]));

    expect([cut, facts.tags.map(({ name }) => name).sort(), facts.labels]).toEqual([
      cut,
      ['a', 'b'],
      { subaccount_id: 'acme' },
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

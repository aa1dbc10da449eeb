// Two real Postfix hosts: `app` hands its mail to `edge`, but for one domain that it serves itself.
import { eventually, TestPostfix, WebhookReceiver } from '@mailtrail/testing';
import { MESSAGES, reaches, send, storiesOf } from '../support/sending';
import { startStack } from '../support/stack';
import { listed } from '../support/suppressions';

const EDGE = '127.0.0.2';
const TO = {
  reader: 'reader@example.com',
  gone: 'gone@example.com',
  grey: 'grey@example.com',
  team: 'team@example.com',
  direct: 'reader@direct.example',
};
const MEMBERS = ['ann@example.net', 'bob@example.net'];
const SENT = ['accepted', 'processed'];

let app, edge, stack, inputs, queueIds;
beforeAll(async () => {
  const virtual_alias_maps = `inline:{ { ${TO.team} = ${MEMBERS.join(', ')} } }`;
  edge = await TestPostfix.start({ myhostname: 'edge.example.org', virtual_alias_maps }, EDGE);
  app = await edge.startInFront({
    myhostname: 'app.example.org',
    transport_maps: `inline:{ direct.example=smtp:[${edge.remote.address}]:${edge.remote.port} }`,
  });
  stack = await startStack({
    MAILTRAIL_ALLOW_NETWORKS: '127.0.0.0/8',
    MAILTRAIL_SMTP_URL: `smtp://${app.address}:${app.port}`,
    MAILTRAIL_RETURN_PATH: 'bounces@shop.example',
  });

  edge.remote.refuse(TO.gone, '550 5.1.1 User unknown');
  edge.remote.refuse(TO.grey, '451 4.7.1 Greylisted, try again later');
  await app.send({ to: Object.values(TO), messageId: '<order@example.org>' });
  const notice = await noticeOf(TO.gone);
  await edge.logs(/status=deferred/);
  edge.remote.relent(TO.grey);
  edge.command('postqueue', '-f');
  queueIds = [await finishes(app, TO.grey), await finishes(edge, TO.grey)];
  inputs = { app: logOf(app), edge: logOf(edge), notice };
});
afterAll(() => Promise.all([stack?.stop(), app?.stop(), edge?.stop()]));

const logOf = (postfix) => postfix.logLines().join('\n');

/** Waits until the mail to an address has left a host's queue, and gives its id there. */
async function finishes(postfix, address) {
  const line = await postfix.logs(new RegExp(`to=<${address}>.* status=(sent|bounced)`));
  const [, id] = /(\w+): to=</.exec(line);
  await postfix.logs(new RegExp(`${id}: removed`));
  return id;
}

const noticeOf = (address) =>
  eventually(() => {
    const mail = edge.remote.received.find(({ from, raw }) => from === '' && raw.includes(address));
    expect(mail).toBeDefined();
    return mail.raw;
  });

/** Gives the id of each message that was listed on the way. */
async function ingestInTurn(api, bodies) {
  const ids = new Set();
  for (const body of bodies) {
    await api.ok('POST', '/v1/ingest?timezone=UTC', body);
    await api.settled();
    for (const { id } of await api.all(MESSAGES)) ids.add(id);
  }
  return [...ids];
}

async function pathsOf(api, id) {
  const recipients = await api.all(`${MESSAGES}/${id}/recipients`);
  const told = (leg) => `${leg.host ?? leg.carrier} ${leg.id} ${leg.recipient} ${leg.outcome}`;
  return Object.fromEntries(recipients.map(({ recipient, path }) => [recipient, path.map(told)]));
}

/** Of two days, since the test may run at midnight. */
function statisticsOf(api) {
  const day = (ago) => new Date(Date.now() - ago * 86_400_000).toISOString().slice(0, 10);
  return api.get(`/v1/email/stats/summary?from=${day(1)}&to=${day(0)}`);
}

async function expectOneMessage(tenant, idsHandedOut) {
  const { api } = tenant;
  const messages = await api.all(MESSAGES);
  expect(messages).toMatchObject([
    { message_id_header: 'order@example.org', delivered_count: 4, bounced_count: 1 },
  ]);
  const [{ id }] = messages;
  expect(await storiesOf(api, id)).toEqual({
    [TO.reader]: [...SENT, 'delivered'],
    [TO.gone]: [...SENT, 'bounced'],
    [TO.grey]: [...SENT, 'deferred', 'delivered'],
    [TO.team]: [...SENT, 'delivered'],
    [TO.direct]: [...SENT, 'delivered'],
  });

  const [atApp, atEdge] = [`app ${queueIds[0]}`, `edge ${queueIds[1]}`];
  const viaEdge = (address, outcome, targets = [address]) => [
    `${atApp} ${address} handed_on`,
    ...targets.map((target) => `${atEdge} ${target} ${outcome}`),
  ];
  const paths = await pathsOf(api, id);
  expect({ ...paths, [TO.team]: paths[TO.team].toSorted() }).toEqual({
    [TO.reader]: viaEdge(TO.reader, 'delivered'),
    [TO.gone]: viaEdge(TO.gone, 'bounced'),
    [TO.grey]: viaEdge(TO.grey, 'delivered'),
    [TO.team]: viaEdge(TO.team, 'delivered', MEMBERS),
    [TO.direct]: [`${atApp} ${TO.direct} delivered`],
  });

  expect(await statisticsOf(api)).toMatchObject({
    sends_accepted: 1,
    delivery: { accepted: 5, deferred: 1, delivered: 4, bounced: 1, bounces: { hard: 1 } },
  });
  expect(await listed(tenant)).toEqual([`${TO.gone} hard_bounce`]);
  for (const each of idsHandedOut) expect((await api.get(`${MESSAGES}/${each}`)).id).toBe(id);
  for (const each of queueIds) {
    expect(await api.all(`${MESSAGES}?queue_id=${each}`)).toMatchObject([{ id }]);
  }
}

const ORDERS = [
  ['app', 'edge', 'notice'],
  ['app', 'notice', 'edge'],
  ['edge', 'app', 'notice'],
  ['edge', 'notice', 'app'],
  ['notice', 'app', 'edge'],
  ['notice', 'edge', 'app'],
];

describe.each(ORDERS)('read in the order %s, %s, %s', (...order) => {
  const bodies = () => order.map((name) => inputs[name]);

  test('two logs and a bounce notice tell of one message, which bounced once', async () => {
    const tenant = await stack.tenant();

    await expectOneMessage(tenant, await ingestInTurn(tenant.api, bodies()));
  });

  test('the same is told behind a named relay', async () => {
    const tenant = await stack.tenant();
    await tenant.api.ok('POST', '/v1/relays', { host: EDGE });

    await expectOneMessage(tenant, await ingestInTurn(tenant.api, bodies()));
  });
});

test("mail waits for a named relay's log, and each recipient's outcome is announced once", async () => {
  const { api } = await stack.tenant();
  await api.ok('POST', '/v1/relays', { host: EDGE });
  const receiver = await WebhookReceiver.start();
  try {
    await receiver.subscribe(api);

    const [id] = await ingestInTurn(api, [inputs.app]);

    const recipients = await api.all(`${MESSAGES}/${id}/recipients`);
    expect(recipients.map((r) => `${r.recipient} ${r.status} ${r.handed_to}`).sort()).toEqual([
      `${TO.gone} processed ${EDGE}`,
      `${TO.grey} processed ${EDGE}`,
      `${TO.direct} delivered null`,
      `${TO.reader} processed ${EDGE}`,
      `${TO.team} processed ${EDGE}`,
    ]);

    await ingestInTurn(api, [inputs.edge, inputs.notice]);

    const outcomes = ['email.delivered', 'email.bounced', 'email.out_of_band_bounce'];
    const owed = Object.values(TO).map((to) => `${to} ${outcomes[to === TO.gone ? 1 : 0]}`);
    await eventually(() => {
      const told = receiver
        .events(...outcomes)
        .map(({ type, data }) => `${data.recipient} ${type}`);
      expect(told.sort()).toEqual(owed.sort());
    });
  } finally {
    await receiver.stop();
  }
});

test.each([
  ['app', 'edge', 'notice'],
  ['notice', 'edge', 'app'],
])('a send that the last hop bounces ends bounced, read as %s, %s, %s', async (...order) => {
  const tenant = await stack.tenant();
  const { api } = tenant;
  const address = `unknown-${order[0]}@example.com`;
  edge.remote.refuse(address, '550 5.1.1 User unknown');
  const id = await send(api, { to: [address] });
  await reaches(api, id, 'delivered');
  const [atApp, atEdge] = [await finishes(app, address), await finishes(edge, address)];
  const own = (postfix, queueId) => postfix.logLines().filter((line) => line.includes(queueId));
  const told = {
    app: own(app, `${atApp}: `).join('\n'),
    edge: own(edge, `${atEdge}: `).join('\n'),
    notice: await noticeOf(address),
  };

  await ingestInTurn(
    api,
    order.map((name) => told[name]),
  );

  expect(await api.all(MESSAGES)).toMatchObject([{ id, status: 'bounced' }]);
  expect(await storiesOf(api, id)).toEqual({ [address]: [...SENT, 'bounced'] });
  expect((await pathsOf(api, id))[address]).toEqual([
    `mailtrail ${id} ${address} handed_on`,
    `app ${atApp} ${address} handed_on`,
    `edge ${atEdge} ${address} bounced`,
  ]);
  expect(await statisticsOf(api)).toMatchObject({
    sends_accepted: 1,
    delivery: { accepted: 1, delivered: 0, bounced: 1 },
  });
  expect(await listed(tenant)).toEqual([`${address} hard_bounce`]);
});

import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { freePort } from '@mailtrail/database';
import { AddressGuard } from '@mailtrail/net';
import { eventually, WebhookReceiver } from '@mailtrail/testing';
import { generate } from 'selfsigned';
import { WebhookClient } from './webhook-client';

const SECRET = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;
const openBox = { unseal: (sealed) => sealed.toString() };
const message = { id: 'whe_1', body: '{"type":"email.delivered","data":{"to":"zoë@example.com"}}' };

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

function senderWith({ timeout = 20_000, allowed = ['127.0.0.0/8'], resolver } = {}) {
  const sender = new WebhookClient(openBox, new AddressGuard(allowed, resolver), timeout);
  cleanups.push(() => sender.close());
  return (url) => sender.send({ id: '', url, sealed_secrets: [Buffer.from(SECRET)] }, message);
}

async function receiverThat(respond) {
  const receiver = await WebhookReceiver.start(respond);
  receiver.secret = SECRET;
  cleanups.push(() => receiver.stop());
  return receiver;
}

async function hostOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close());
  return `127.0.0.1:${server.address().port}`;
}

const rawServer = (onRequest) =>
  hostOf(
    net.createServer((socket) =>
      socket.on('error', () => {}).once('data', () => onRequest(socket)),
    ),
  );

test('requests verify, and share connections', async () => {
  const [send, receiver] = [senderWith(), await receiverThat(() => 204)];

  for (let count = 0; count < 20; count++) {
    expect(await send(receiver.url)).toMatchObject({ status: 'delivered', error: null });
  }

  expect(receiver.events()).toEqual([JSON.parse(message.body)]);
  expect(receiver.connections).toBeLessThanOrEqual(2);
});

test('a redirect is a failure, and is not followed', async () => {
  const elsewhere = await receiverThat(() => 204);
  const receiver = await receiverThat((_, response) => {
    response.setHeader('location', elsewhere.url);
    return 307;
  });

  expect(await senderWith()(receiver.url)).toMatchObject({
    status: 'failed',
    error: 'answered 307 Temporary Redirect; redirects are not followed',
  });
  expect(elsewhere.connections).toBe(0);
});

test('at most 1 KB of an answer is kept, in a form that can be stored', async () => {
  const receiver = await receiverThat((_, response) => {
    response.writeHead(500).end(`\0${'é'.repeat(2000)}`);
  });

  expect((await senderWith()(receiver.url)).response_body).toBe(`\ufffd${'é'.repeat(511)}`);
});

test('a receiver that hangs costs the time limit, and its connection is closed', async () => {
  let isClosed = false;
  const receiver = await receiverThat((_, response) => {
    response.on('close', () => (isClosed = true));
  });

  expect(await senderWith({ timeout: 1000 })(receiver.url)).toMatchObject({
    status: 'failed',
    response_status_code: null,
    error: 'no answer within 1 s',
  });
  await eventually(() => expect(isClosed).toBe(true));
});

test.each([
  ['trickles', '.', 1000, 'the answer did not end within 1 s'],
  ['floods', '.'.repeat(30_000), 20_000, 'the answer was cut off after 64 KB'],
])(
  'an answer that %s for ever is cut off, and its status stands',
  async (_, chunk, timeout, error) => {
    const receiver = await receiverThat((_, response) => {
      const timer = setInterval(() => response.write(chunk), 10);
      response.on('close', () => clearInterval(timer));
    });

    expect(await senderWith({ timeout })(receiver.url)).toMatchObject({
      status: 'delivered',
      error,
    });
  },
);

test.each([
  ['resets', (socket) => socket.resetAndDestroy(), 'the connection was reset'],
  [
    'hangs up',
    (socket) => socket.end(),
    'the connection was closed before the answer was complete',
  ],
  ['speaks SMTP', (socket) => socket.end('220 mx ESMTP\r\n'), 'the answer is not valid HTTP'],
  [
    'sends huge headers',
    (socket) => socket.end(`HTTP/1.1 200 OK\r\nx: ${'x'.repeat(100_000)}\r\n\r\n`),
    'the headers of the answer are too large',
  ],
])('a server that %s is a failure with a plain reason', async (_, behave, error) => {
  const result = await senderWith()(`http://${await rawServer(behave)}/`);

  expect(result).toMatchObject({ status: 'failed', response_status_code: null, error });
});

test('a closed port is a failure with a plain reason', async () => {
  const { error } = await senderWith()(`http://127.0.0.1:${await freePort()}/`);

  expect(error).toBe('the connection was refused');
});

test.each([
  ['is self-signed', {}],
  ['has expired', { notBeforeDate: new Date('2020-01-01'), notAfterDate: new Date('2021-01-01') }],
])('a certificate that %s is named as the cause', async (fault, dates) => {
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'hook.test' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    ...dates,
  });

  const { error } = await senderWith()(`https://${await hostOf(tls.createServer({ key, cert }))}/`);

  expect(error).toBe(`the TLS certificate ${fault}`);
});

test('HTTPS to a port that speaks plain HTTP is named as the cause', async () => {
  const { url } = await receiverThat(() => 204);

  expect((await senderWith()(url.replace('http', 'https'))).error).toMatch(/port speaks HTTPS/);
});

test.each([
  ['fails', () => Promise.reject({ code: 'ENOTFOUND' }), 'the host name does not resolve'],
  ['hangs', () => new Promise(() => {}), 'no connection within 0.2 s'],
])('DNS that %s is within the one time limit', async (_, resolver, error) => {
  expect((await senderWith({ timeout: 200, resolver })('http://hook.test/')).error).toBe(error);
});

test('the address is checked when connecting, whatever the name resolved to before', async () => {
  const receiver = await receiverThat(() => 204);
  const named = receiver.url.replace('127.0.0.1', 'hook.test');
  const resolver = async () => ['127.0.0.1'];
  const send = senderWith({ allowed: [], resolver });

  expect((await send(named)).error).toMatch(/^hook.test is not a public address/);
  expect((await send(receiver.url)).error).toMatch(/^127.0.0.1 is not a public address/);
  expect(receiver.connections).toBe(0);
  expect((await senderWith({ resolver })(named)).status).toBe('delivered');
});

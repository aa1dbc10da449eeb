import { loadSettings } from '@mailtrail/settings';
import { TestRelay } from '@mailtrail/testing';
import { generate } from 'selfsigned';
import { SmtpClient } from './smtp-client';

const ENVELOPE = { from: 'news@shop.example', to: 'ann@example.com' };
const MAIL = Buffer.from('Subject: Hi\r\n\r\nHello.\r\n');
const refusal = (responseCode, text) => Object.assign(new Error(text), { responseCode });

let relay, client, certificate;
beforeAll(async () => {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'relay' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  certificate = { key, cert };
});
afterEach(async () => {
  client.close();
  await relay.stop();
});

async function connect(serverOptions, url = 'smtp://HERE', options = {}) {
  relay = await TestRelay.start(serverOptions);
  const MAILTRAIL_SMTP_URL = url.replace('HERE', `127.0.0.1:${relay.port}`);
  client = new SmtpClient(loadSettings({ MAILTRAIL_SMTP_URL }).smtpUrl, {
    connections: 1,
    ...options,
  });
  return (confirm) => client.send(ENVELOPE, MAIL, confirm);
}

test('one connection carries mail after mail, past a refusal too', async () => {
  const send = await connect();
  relay.refuse(ENVELOPE.to, '550 5.1.1 User unknown');

  expect([await send(), await send(), await send()]).toMatchObject([
    { is: 'refused', code: 550, stage: 'rcpt', reply: '550 5.1.1 User unknown' },
    { is: 'taken', reply: expect.stringMatching(/^250 /) },
    { is: 'taken' },
  ]);
  expect(relay.connections).toBe(1);
});

test.each([
  ['STARTTLS', false, 'smtp://ann:p%2Fw@HERE?tls=required'],
  ['TLS from the start', true, 'smtps://ann:p%2Fw@HERE'],
])('it logs in over %s', async (_, secure, url) => {
  const onAuth = ({ username, password }, _session, done) =>
    password === 'p/w' ? done(null, { user: username }) : done(refusal(535, 'No'));
  const { key, cert } = certificate;
  const send = await connect({ secure, key, cert, onAuth, authOptional: false }, url, { ca: cert });

  expect(await send()).toMatchObject({ is: 'taken' });
  expect(relay.received).toMatchObject([{ isSecure: true }]);
});

test.each([
  ['a certificate that nobody vouches for', () => certificate],
  ['no TLS', () => ({ disabledCommands: ['STARTTLS'] })],
])('where TLS is required, a server with %s gets neither login nor mail', async (_, options) => {
  const onAuth = jest.fn();
  const send = await connect({ ...options(), onAuth }, 'smtp://ann:pw@HERE?tls=required');

  expect(await send()).toMatchObject({ is: 'unavailable', cause: 'connection' });
  expect([onAuth.mock.calls, relay.asked]).toEqual([[], []]);
});

test.each([
  ['a wrong login', 'smtp://ann:hunter2@HERE'],
  ['a missing login', 'smtp://HERE'],
])('%s is no verdict on the mail, and is not repeated', async (_, url) => {
  const onAuth = ({ password }, _session, done) => done(refusal(535, `Not ${password}`));
  const send = await connect({ onAuth, authOptional: false, allowInsecureAuth: true }, url);

  const result = await send();

  expect(result).toMatchObject({ is: 'unavailable', cause: 'login' });
  expect(JSON.stringify(result)).not.toContain('hunter2');
});

test('a refusal at the door is no verdict on the mail', async () => {
  const send = await connect({ onConnect: (_session, done) => done(refusal(554, 'Go away')) });

  expect(await send()).toMatchObject({ is: 'unavailable', cause: 'connection' });
});

test("a mail over the server's size limit is refused for good", async () => {
  const send = await connect({ size: 10 });

  expect(await send()).toMatchObject({ is: 'refused', code: 552 });
});

test.each([
  ['before it connects', 0, []],
  ['after its recipient was accepted', 1, [ENVELOPE.to]],
  ['before the final dot', 2, [ENVELOPE.to]],
])('a mail that is called off %s does not arrive', async (_, passes, asked) => {
  const send = await connect();
  let checks = 0;
  let askedByThen;
  const confirm = async () => {
    if (checks++ < passes) return;
    askedByThen = [...relay.asked];
    throw new Error('called off');
  };

  await expect(send(confirm)).rejects.toThrow('called off');

  expect(await send()).toMatchObject({ is: 'taken' });
  expect([askedByThen, relay.received.length]).toEqual([asked, 1]);
});

test('a mail whose answer never came is known to have been sent whole', async () => {
  const send = await connect();
  relay.withholdAnswer(ENVELOPE.to);
  const sending = send();
  await relay.mailTo(ENVELOPE.to);

  client.close();

  expect(await sending).toMatchObject({ is: 'unavailable', wasSentWhole: true });
});

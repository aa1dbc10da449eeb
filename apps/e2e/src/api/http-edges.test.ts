import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { api as apiService } from '@mailtrail/apps/api';
import { runServices } from '@mailtrail/platform';
import { SuppressionList } from '@mailtrail/suppressions';
import { eventually, postmarkRecord } from '@mailtrail/testing';
import { MESSAGES } from '../support/sending';
import { startStack } from '../support/stack';

const MB = 2 ** 20;

let stack, api;
beforeAll(async () => {
  stack = await startStack({ MAILTRAIL_SOURCE_RATE_LIMIT: '3' });
  ({ api } = await stack.tenant());
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => stack.stop());

/** Sends a request's head on a connection that is not read. */
function begin(url, line, headers = {}) {
  const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => undefined);
  const all = { Host: 'localhost', Authorization: `Bearer ${api.key}`, ...headers };
  const fields = Object.entries(all).map((field) => field.join(': '));
  socket.write([`${line} HTTP/1.1`, ...fields, '', ''].join('\r\n'));
  return socket;
}

const json = { 'Content-Type': 'application/json' };
const sized = (size) => ({ ...json, 'Content-Length': size });
const plain = (size) => Buffer.alloc(size, ' ');
const chunked = (size) => `${size.toString(16)}\r\n${' '.repeat(size)}\r\n0\r\n\r\n`;

test.each([
  ['an oversized send', 413, MESSAGES, sized(40 * MB), () => plain(40 * MB)],
  [
    'an oversized body in chunks',
    413,
    '/v1/webhooks',
    { ...json, 'Transfer-Encoding': 'chunked' },
    () => chunked(20 * MB),
  ],
  [
    'a large send with a wrong key',
    401,
    MESSAGES,
    { ...sized(20 * MB), Authorization: 'Bearer no', Connection: 'close' },
    () => plain(20 * MB),
  ],
])(
  '%s gets its %d, though its client sends it all before reading',
  async (_, status, path, headers, body) => {
    const socket = begin(api.url, `POST ${path}`, headers);

    const failure = await new Promise((resolve) => socket.write(body(), resolve));

    expect(failure ?? (await text(socket))).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
  },
);

test.each(['/v1/ingest', '/v1/email/suppressions/import'])(
  'after %s has refused a large file by its start, the connection serves its next request',
  async (path) => {
    const { api } = await stack.tenant();
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const statusOf = async (method, route, body) => {
      const headers = { authorization: `Bearer ${api.key}` };
      const [response] = await once(
        request(api.url + route, { agent, method, headers }).end(body),
        'response',
      );
      await text(response);
      return response.statusCode;
    };
    const zip = Buffer.concat([Buffer.from('PK\x03\x04'), Buffer.alloc(20_000_000)]);

    expect([await statusOf('POST', path, zip), await statusOf('GET', MESSAGES)]).toEqual([
      422, 200,
    ]);
    agent.destroy();
  },
);

test('a stop waits neither for a reader that has stopped reading, nor for a body that never comes', async () => {
  const copy = await runServices([apiService], stack);
  const row = await api.ok('POST', '/v1/email/suppressions', { email: 'ann@example.com' });
  jest.spyOn(SuppressionList.prototype, 'scan').mockImplementation(async function* () {
    for (;;) yield Array(1000).fill(row);
  });
  const upload = begin(copy.url, 'POST /v1/ingest', { 'Content-Length': 100 });
  const reader = begin(copy.url, 'GET /v1/email/suppressions/export');
  await once(reader, 'readable');

  await copy.stop();

  // The export is broken off, and not ended as if it were whole.
  expect(await text(reader).catch(() => '')).not.toMatch(/\r\n0\r\n\r\n$/);
  expect(await text(upload).catch(() => '')).toBe('');
});

test('a request that is in hand at a stop is answered, with the URL that the server had', async () => {
  const copy = await runServices([apiService], stack);
  const body = JSON.stringify({ format: 'postmark' });
  const headers = { ...sized(body.length), Expect: '100-continue', Connection: 'close' };
  const socket = begin(copy.url, 'POST /v1/sources', headers);
  await once(socket, 'readable');

  const stopped = copy.stop();
  await eventually(() => expect(copy.app.getHttpServer().listening).toBe(false));
  socket.write(body);

  expect(await text(socket)).toContain(`"intake_url":"${copy.url}/`);
  await stopped;
});

test("an intake URL has a limit, which no stranger's calls use up", async () => {
  const create = () => api.ok('POST', '/v1/sources', { format: 'postmark' });
  const [source, neighbour] = [await create(), await create()];
  const call = ({ intake_url }, password) =>
    fetch(intake_url, {
      method: 'POST',
      body: JSON.stringify(postmarkRecord('Delivery')),
      headers: { authorization: `Basic ${btoa(`anyone:${password}`)}` },
    });
  const fourCalls = async (password) => {
    const answers = [];
    while (answers.length < 4) answers.push(await call(source, password));
    return answers.map(({ status, headers }) => `${status} ${headers.has('retry-after')}`);
  };

  expect(await fourCalls('wrong')).toEqual([...Array(3).fill('401 false'), '429 true']);
  expect(await fourCalls(source.secret)).toEqual([...Array(3).fill('200 false'), '429 true']);
  expect((await call(neighbour, neighbour.secret)).status).toBe(200);
});

import { request } from 'undici';
import { startStack } from '../support/stack';

let stack, get;
beforeAll(async () => {
  stack = await startStack();
  get = (path) => fetch(stack.running.url + path);
});
afterAll(() => stack.stop());

const assetsOf = async (page) => (await page.text()).match(/\/assets\/[^"]+/g);

test.each(['/', '/?q=ann', '/messages/em_1', '/outreach/sales@example.com/conv_1'])(
  '%s is the console, under a policy that lets no inline script and nothing foreign run',
  async (path) => {
    const { status, headers } = await get(path);
    const policy = headers.get('content-security-policy');

    expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
    expect(headers.get('cache-control')).toBe('no-cache');
    expect(policy).toMatch(/^default-src 'none';.* frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|\*|:/);
  },
);

test('what the page loads is kept for good, and compressed only for those who ask', async () => {
  const assets = await assetsOf(await get('/'));
  const script = stack.running.url + assets.find((path) => path.endsWith('.js'));
  const encodingFor = async (accepted) => {
    const { headers, body } = await request(script, { headers: { 'accept-encoding': accepted } });
    await body.dump();
    return headers['content-encoding'];
  };

  for (const { headers } of await Promise.all(assets.map(get))) {
    expect(headers.get('cache-control')).toBe('max-age=31536000, immutable');
  }
  expect(await encodingFor('br, gzip;q=0.5')).toBe('gzip');
  expect(await encodingFor('gzip;q=0')).toBeUndefined();
  expect(await encodingFor('identity')).toBeUndefined();
});

test.each([
  '/v1/nothing',
  '/v2/email/messages',
  '/messagesx',
  '/assets/index-00000000.js',
  '/assets/..%2Findex.html',
  '/assets/a%00.js',
])('%s is a 404 in JSON', async (path) => {
  const answer = await get(path);

  expect([answer.status, (await answer.json()).error.type]).toEqual([404, 'not_found_error']);
});

const asBrowser = (path, init) =>
  fetch(stack.running.url + path, {
    ...init,
    headers: { accept: 'text/html,application/xhtml+xml,*/*;q=0.8', ...init?.headers },
  });

test.each(['/nothing', '/message/em_1?q=1', '/sources/src_1', '/messages/a/b', '/100%'])(
  'a browser at %s gets the console, with the status 404',
  async (path) => {
    const { status, headers } = await asBrowser(path);

    expect([status, headers.get('content-type')]).toEqual([404, 'text/html; charset=utf-8']);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'/);
  },
);

test.each([
  ['/v1/nothing'],
  ['/v1'],
  ['/api/nothing'],
  ['/assets/a/b.js'],
  ['/nothing', { method: 'POST' }],
  ['/nothing', { headers: { authorization: 'Bearer mt_key' } }],
])('%s stays a 404 in JSON for a browser or a program like one (%#)', async (path, init = {}) => {
  const { status, headers } = await asBrowser(path, init);

  expect([status, headers.get('content-type')]).toEqual([404, expect.stringContaining('json')]);
});

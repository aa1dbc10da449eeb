import { holdUpQueries } from '@mailtrail/history/testing';
import { eventually } from '@mailtrail/testing';
import { SEARCH } from '../support/history';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack({ MAILTRAIL_QUERY_TIMEOUT: '5m' })));
afterAll(() => stack.stop());

const heldUp = async () =>
  (await stack.database.query(`SELECT FROM pg_stat_activity WHERE wait_event = 'relation'`)).length;

function flood({ url, key }, path, count) {
  const callers = Array.from({ length: count }, () => new AbortController());
  const headers = { authorization: `Bearer ${key}` };
  const answers = callers.map(({ signal }) => fetch(url + path, { headers, signal }));
  const ended = Promise.allSettled(answers);
  return { answers, abandon: () => (callers.forEach((each) => each.abort()), ended) };
}

test.each([SEARCH, '/v1/email/stats/daily', '/v1/email/stats/tags'])(
  'abandoned calls of %s hold two connections, and end in PostgreSQL too',
  async (path) => {
    const [noisy, quiet] = [await stack.tenant(), await stack.tenant()];
    await stack.database.transaction(async (sql) => {
      await holdUpQueries(sql);
      const { abandon } = flood(noisy.api, path, 30);
      await eventually(async () => expect(await heldUp()).toBe(2));

      expect((await quiet.api.get('/v1/email/messages')).data).toEqual([]);
      await abandon();
      await eventually(async () => expect(await heldUp()).toBe(0));
    });
    expect(stack.logger.lines).toEqual([]);
  },
);

test('a read that finds its queue full is told to come back', async () => {
  const { api } = await stack.tenant();
  await stack.database.transaction(async (sql) => {
    await holdUpQueries(sql);
    const { answers, abandon } = flood(api, '/v1/email/stats/daily', 203);

    const refusal = await Promise.race(answers);

    expect([refusal.status, refusal.headers.get('retry-after')]).toEqual([429, '2']);
    expect((await refusal.json()).error).toMatchObject({ code: 'too_many_reads' });
    await abandon();
  });
});

test.each(['/v1/email/suppressions', '/v1/email/suppressions/export'])(
  'slow calls of %s leave connections for other workspaces',
  async (path) => {
    const [noisy, quiet] = [await stack.tenant(), await stack.tenant()];
    await stack.database.transaction(async (sql) => {
      await sql.query('LOCK suppressions');
      const { abandon } = flood(noisy.api, path, 60);
      await eventually(async () => expect(await heldUp()).toBeGreaterThan(1));

      expect((await quiet.api.get('/v1/email/messages')).data).toEqual([]);
      expect(await heldUp()).toBeLessThan(7);
      await abandon();
    });
  },
);

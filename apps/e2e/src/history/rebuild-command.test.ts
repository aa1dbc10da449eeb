import { TOPICS } from '@mailtrail/events';
import { damage, observationsOf, readModels, traffic } from '@mailtrail/history/testing';
import { observer, runMailtrail } from '@mailtrail/testing';
import fc from 'fast-check';
import { project } from '../support/history';
import { startStack } from '../support/stack';

let stack;
beforeAll(async () => (stack = await startStack()));
afterAll(() => stack.stop());

const SUMMARY = '/v1/email/stats/summary?from=2026-06-01&to=2026-06-30';

test('the command says what it corrected, publishes nothing, and brings back no suppression', async () => {
  const { id, api, observe } = await stack.tenant();
  const other = await stack.tenant();
  await project(stack, ...observationsOf(other.id, fc.sample(traffic, 1)[0]));
  const live = await readModels(stack.database, other.id);
  await observe(observer(id)('email.bounced', { detail: { bounce_type: 'hard' } }));
  const [{ id: suppression }] = await api.all('/v1/email/suppressions');
  await api.ok('DELETE', `/v1/email/suppressions/${suppression}`);
  await damage(stack.database, id);
  await damage(stack.database, other.id);
  const published = async () => (await stack.stream.positions('any', TOPICS.events))[0].end;
  const before = await published();

  const { status, stdout } = await runMailtrail(['rebuild', '--workspace', id], {
    env: { MAILTRAIL_DATABASE_URL: stack.databaseUrl },
  });

  expect(status).toBe(0);
  expect(stdout).toMatch(/checked +1\n +Messages corrected +1\n.+ 1\n +Events corrected +3\n/);
  expect(await api.get(SUMMARY)).toMatchObject({ delivery: { accepted: 1, bounced: 1 } });
  expect(await published()).toBe(before);
  expect(await api.all('/v1/email/suppressions')).toEqual([]);
  expect(await readModels(stack.database, other.id)).not.toEqual(live);
});

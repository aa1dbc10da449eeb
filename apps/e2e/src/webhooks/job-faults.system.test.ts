// What the job runner guarantees, as webhooks show it.
import { uuidOf } from '@mailtrail/events';
import { eventually, refuseRows } from '@mailtrail/testing';
import {
  ALLOW_LOOPBACK,
  deliveries,
  metric,
  Receivers,
  recordedAttempts,
} from '../support/receivers';
import { startStack } from '../support/stack';

let stack, tenant, api;
const receivers = new Receivers();
beforeAll(async () => {
  stack = await startStack({ ...ALLOW_LOOPBACK, MAILTRAIL_WEBHOOK_RETRY_DELAYS: '10ms' });
});
beforeEach(async () => ({ api } = tenant = await stack.tenant()));
afterEach(() => receivers.stop());
afterAll(() => stack.stop());

const refuseFor = ({ id }, event, condition) =>
  refuseRows(stack.database, event, `NEW.endpoint_id = '${uuidOf(id)}'`, condition);

test('deliveries whose attempts are refused keep to their schedule, and the others are recorded', async () => {
  const [taking, failing, sound] = [
    await receivers.add(api),
    await receivers.add(api, () => 500),
    await receivers.add(api),
  ];
  for (const each of [taking, failing])
    await refuseFor(each, 'INSERT ON webhook_attempts', 'data_exception');

  await tenant.observe(...deliveries(tenant.id, 3));

  await recordedAttempts(api, sound, 3);
  await eventually(async () => expect(await metric(api, 'backlog{status="active"}')).toBe(0));
  expect([taking, failing, sound].map(({ requests }) => requests.length)).toEqual([3, 6, 3]);
});

test('an endpoint whose claim throws stops no other, and recovers', async () => {
  const [stuck, sound] = [await receivers.add(api), await receivers.add(api)];
  const mend = await refuseFor(stuck, 'UPDATE ON webhook_deliveries', 'raise_exception');

  await tenant.observe(...deliveries(tenant.id, 3));

  await recordedAttempts(api, sound, 3);
  await mend();
  await recordedAttempts(api, stuck, 3);
});

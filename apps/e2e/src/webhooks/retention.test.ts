import { eventually } from '@mailtrail/testing';
import {
  ALLOW_LOOPBACK,
  deliveries,
  metric,
  Receivers,
  recordedAttempts,
} from '../support/receivers';
import { startStack } from '../support/stack';

let stack;
const receivers = new Receivers();
beforeAll(async () => {
  stack = await startStack({
    ...ALLOW_LOOPBACK,
    MAILTRAIL_WEBHOOK_RETENTION: '1s',
    MAILTRAIL_WEBHOOK_RETRY_DELAYS: '1ms',
  });
});
afterAll(async () => {
  await receivers.stop();
  await stack.stop();
});

test('a delivery that expires in a pause is counted and logged, and its history goes too', async () => {
  const { id, api, observe } = await stack.tenant();
  const gone = await receivers.add(api, () => 410);

  await observe(...deliveries(id));

  await eventually(async () =>
    expect(await metric(api, 'deliveries_total{outcome="expired"}')).toBe(1),
  );
  await recordedAttempts(api, gone, 0);
  expect(gone.requests).toHaveLength(1);
  expect(stack.logger.lines).toContain('{"count":1} webhook deliveries have expired unsent');
});

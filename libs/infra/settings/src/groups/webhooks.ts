import { setting } from '../setting';
import { duration, durationWithin, listOf, wholeNumber } from '../values';

export const webhooks = {
  title: 'Webhooks',
  introduction:
    'See [Webhooks](../features/webhooks.md). Give the `api` and `webhooks` services the same values, because `api` checks URLs, sends tests and takes replays.',
  settings: {
    webhookRetryDelays: setting(listOf(duration).prefault('5s,5m,30m,2h,5h,10h,14h,20h,24h'), {
      meaning:
        'The waits between the attempts at one delivery. The attempt after the last wait is the last.',
    }),
    webhookTimeout: setting(durationWithin('100ms', '60s').prefault('15s'), {
      meaning: 'How long one attempt may take.',
    }),
    webhookConcurrency: setting(wholeNumber(4, 10_000).prefault('512'), {
      meaning: 'The most requests that one copy of the service has open.',
    }),
    webhookEndpointConcurrency: setting(wholeNumber(1, 1000).prefault('16'), {
      meaning: 'The most requests that one copy has open to one endpoint.',
    }),
    webhookDegradeAfter: setting(duration.prefault('1m'), {
      meaning: 'How long an endpoint must fail before it is degraded.',
    }),
    webhookProbeInterval: setting(duration.prefault('30s'), {
      meaning: 'The time between attempts at a degraded endpoint.',
    }),
    webhookPauseAfter: setting(duration.prefault('5d'), {
      meaning: 'How long an endpoint must fail before it is paused.',
    }),
    webhookRetention: setting(durationWithin('1s').prefault('10d'), {
      meaning:
        'How long deliveries and their attempts are kept. An event that is read from the stream again after this time is delivered again.',
    }),
  },
};

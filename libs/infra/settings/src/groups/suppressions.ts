import { MAX_SOFT_BOUNCE_LIMIT } from '@mailtrail/events';
import { setting } from '../setting';
import { durationWithin, listenAddress, wholeNumber } from '../values';

export const suppressions = {
  title: 'Suppressions',
  introduction: 'See [Suppressions](../features/suppressions.md).',
  settings: {
    softBounceLimit: setting(wholeNumber(2, MAX_SOFT_BOUNCE_LIMIT).optional(), {
      meaning: 'How many soft bounces in a row suppress an address.',
      unset: 'soft bounces suppress nobody',
    }),
    policyHost: setting(listenAddress.prefault('127.0.0.1'), {
      meaning: 'The address on which the policy service for Postfix listens.',
    }),
    policyPort: setting(wholeNumber(1, 65_535).optional(), {
      meaning: 'The port on which the policy service listens.',
      unset: 'it does not listen',
    }),
    policyTimeout: setting(durationWithin('10ms', '1m').prefault('1s'), {
      meaning:
        'The longest that the policy service waits for the database, and then for the stream.',
    }),
  },
};

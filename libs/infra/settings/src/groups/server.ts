import { z } from 'zod';
import { setting } from '../setting';
import { cidr, durationWithin, instant, listenAddress, listOf, wholeNumber } from '../values';

const DAY = 86_400_000;

export const server = {
  title: 'Server',
  introduction: 'These apply to `mailtrail up` and to every `mailtrail serve`.',
  settings: {
    host: setting(listenAddress.prefault('127.0.0.1'), {
      meaning: 'The address on which HTTP is served.',
    }),
    port: setting(wholeNumber(0, 65_535).prefault('4025'), {
      meaning: 'The port on which HTTP is served. With 0, a free one is chosen.',
    }),
    logLevel: setting(
      z
        .enum(['debug', 'info', 'warn', 'error', 'silent'])
        .describe('`debug`, `info`, `warn`, `error` or `silent`')
        .optional(),
      {
        meaning:
          'How much Mailtrail writes to [its own output](monitoring.md#mailtrails-own-output). With `debug`, a command that fails also prints its stack trace.',
        unset: '`warn` for `up`, and `info` for `serve`',
      },
    ),
    shutdownDelay: setting(durationWithin('0s', '1m').prefault('0s'), {
      meaning:
        'How long a service [goes on answering requests](cluster.md#starting-and-stopping) after SIGTERM. Set it to the time that your load balancer takes to drop an unready copy.',
    }),
    stuckAfter: setting(durationWithin('1s').prefault('1m'), {
      meaning:
        'How long one batch may run before [`/readyz`](monitoring.md#health) reports its consumer as stuck.',
    }),
    setAsideUntil: setting(
      instant.refine((time) => time < Date.now() + DAY, 'is more than a day from now').optional(),
      {
        meaning:
          'The way past the records that a consumer has [halted on](alerts.md#mailtrailconsumerhalted). A record from this time or earlier that fails becomes a dead letter, even if a bug may be at fault.',
        unset: 'none',
      },
    ),
    allowNetworks: setting(listOf(cidr).default([]), {
      meaning:
        'The private networks that webhook endpoints and outreach mailboxes may be in. Any other private address is refused.',
      unset: 'none',
    }),
    redisUrl: setting(
      z
        .url({ protocol: /^rediss?$/, error: 'expected redis://host:port' })
        .describe('a `redis://` or `rediss://` URL')
        .optional(),
      {
        meaning:
          'The Redis through which copies share their counts for the rate limits of the API and of webhook endpoints.',
        unset: 'each copy counts for itself',
      },
    ),
  },
};

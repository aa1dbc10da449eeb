import { setting } from '../setting';
import { cidr, httpUrl, listOf, matching, namedNumbers, wholeNumber } from '../values';

export const api = {
  title: 'API',
  introduction: 'See the [API](../start/api.md) and the [command line](../start/cli.md).',
  settings: {
    apiKey: setting(
      matching(/^[!-~]{16,256}$/, '16 to 256 characters, without spaces').optional(),
      {
        meaning:
          'For `up`, a key to add to the first workspace. For `import` and `erase`, the key to use.',
        unset: '`up` generates one',
      },
    ),
    url: setting(httpUrl.optional(), {
      meaning: 'The server that `import` and `erase` talk to.',
      unset: '`http://127.0.0.1`, at `MAILTRAIL_PORT`',
    }),
    publicUrl: setting(
      httpUrl
        .regex(/^[^?#@\s]*$/, 'expected a URL with no credentials, query or fragment')
        .transform((url) => url.replace(/\/+$/, ''))
        .describe('an http:// or https:// URL with no login, query or fragment')
        .optional(),
      {
        meaning:
          'Where the outside world reaches the API. Intake URLs and tracking links start with it.',
        unset: 'the address that is served',
      },
    ),
    trustedProxies: setting(listOf(cidr).default([]), {
      meaning:
        'The proxies whose `X-Forwarded-For` header is believed, so that an open or a click gets the address of the reader.',
      unset: 'none',
    }),
    rateLimits: setting(
      namedNumbers({
        read: 60_000,
        ingest: 60_000,
        send: 60_000,
        manage: 12_000,
        operator: 12_000,
      }),
      {
        meaning:
          'The [requests a minute](../start/api.md#rate-limits) that a workspace may make, for each scope. Name only those that you change.',
      },
    ),
    sourceRateLimit: setting(wholeNumber(1, 100_000_000).prefault('300000'), {
      meaning:
        "The [calls a minute](../sources/providers.md#rate-limit) that a source's intake URL takes.",
    }),
    region: setting(
      matching(/^[a-z][a-z\d]{0,15}$/, 'a short name in lower case, such as eu1').optional(),
      {
        meaning:
          'The name of this deployment, which goes into the keys that it generates. See [regions](../features/workspaces.md#regions).',
        unset: 'none',
      },
    ),
  },
};

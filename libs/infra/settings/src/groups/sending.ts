import { z } from 'zod';
import { smtpUrl } from '../server-url';
import { setting } from '../setting';
import {
  addressOrDomain,
  duration,
  durationWithin,
  filePath,
  json,
  listOf,
  matching,
  wholeNumber,
  workspaceId,
} from '../values';

const dkimKey = z.strictObject({
  domain: matching(/^[^\s@;]+\.[^\s@;]+$/, 'a domain'),
  selector: matching(/^[\w.-]{1,63}$/, 'a selector such as mail2026'),
  key_file: z.string().min(1),
  workspace: workspaceId.optional(),
});

export const sending = {
  title: 'Sending',
  introduction:
    'See [Sending](../features/sending.md). In a cluster, give the `api` and `sender` services the same values.',
  settings: {
    smtpUrl: setting(
      smtpUrl
        .describe('`smtp://user:password@host:port`, or `smtps://` for TLS from the start')
        .optional(),
      {
        meaning:
          '[The relay](../features/sending.md#the-relay) that takes the mail. A login is optional, and must be percent-encoded.',
        unset: 'sends are refused',
      },
    ),
    smtpCaFile: setting(filePath.optional(), {
      meaning: 'The certificates to trust for the relay, in PEM form.',
      unset: 'those that Node trusts',
    }),
    smtpConnections: setting(wholeNumber(1, 200).prefault('8'), {
      meaning:
        'How many connections each sender opens to the relay. One closes after 10 idle seconds.',
    }),
    relayOutcome: setting(
      z
        .enum(['answer', 'log'], 'expected answer or log')
        .describe('`answer` or `log`')
        .prefault('answer'),
      {
        meaning:
          "Whether the relay's 250 [counts as a delivery until the relay's own log tells more](../features/sending.md#outcomes), or only that log counts.",
      },
    ),
    returnPath: setting(
      matching(
        /^(?:unsigned|[\w.=-]{1,22}@[\w.-]+)$/,
        '"unsigned", or an address with at most 22 characters before its @',
      ).optional(),
      {
        meaning: 'The address to which [late bounces](../features/sending.md#late-bounces) go.',
        unset: "the message's `from` address",
      },
    ),
    dkimKeys: setting(
      json(z.array(dkimKey))
        .describe('a JSON array of `{domain, selector, key_file, workspace}`')
        .default([]),
      {
        meaning:
          'The keys for [DKIM signatures](../features/sending.md#dkim). `workspace` is optional.',
        unset: 'mail is not signed',
      },
    ),
    sendRetryDelays: setting(listOf(duration).prefault('1m,5m,15m,1h'), {
      meaning: 'The waits after each 4xx answer from the relay. The last one repeats.',
    }),
    sendLifetime: setting(duration.prefault('3d'), {
      meaning: "How long a recipient's copy may wait for the relay to take it.",
    }),
    sendQueueLimit: setting(wholeNumber(100, 10_000_000).prefault('100000'), {
      meaning: 'How many messages one workspace may have waiting, scheduled ones included.',
    }),
    claimGrace: setting(durationWithin('1s', '10m').prefault('30s'), {
      meaning:
        'How long a copy of `sender` or `outreach` must [seem dead](jobs.md#when-a-process-dies-or-freezes) before another sends the mail that it had in hand.',
    }),
    sendOnlyTo: setting(listOf(addressOrDomain).optional(), {
      meaning:
        'The only recipients that may get mail, from outreach too. This is for a staging server.',
      unset: 'anyone',
    }),
  },
};

import { z } from 'zod';
import { setting } from '../setting';
import { durationWithin, httpUrl, matching, retention } from '../values';

const word = matching(/^[!-~]+$/, 'text without spaces');
const ISSUER = 'an https:// URL, or an http:// one on loopback';

export const people = {
  title: 'People and the audit trail',
  introduction: 'See [People](../features/people.md) and the [audit trail](../features/audit.md).',
  settings: {
    oidcIssuer: setting(
      httpUrl
        .regex(
          /^(?:https:|http:\/\/(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?(?:\/|$))/,
          `expected ${ISSUER}`,
        )
        .describe(ISSUER)
        .optional(),
      {
        meaning: 'The OpenID Connect provider through which people can sign in.',
        unset: 'none',
      },
    ),
    oidcClientId: setting(word.optional(), {
      meaning: 'The id of the client that you registered with that provider.',
      unset: 'none',
    }),
    oidcClientSecret: setting(word.optional(), {
      meaning: "That client's secret.",
      unset: 'it is a public client',
    }),
    oidcName: setting(matching(/^.{1,40}$/, 'up to 40 characters').prefault('single sign-on'), {
      meaning: 'What the sign-in page calls that provider.',
    }),
    passwordSignIn: setting(z.stringbool().describe('`true` or `false`').prefault('true'), {
      meaning: 'Whether people can sign in with a password. An API key always can.',
    }),
    sessionLifetime: setting(durationWithin('1s', '365d').prefault('7d'), {
      meaning: 'How long a person stays signed in.',
    }),
    auditRetention: setting(retention.prefault('400d'), {
      meaning: 'How long the entries of the audit trail are kept.',
    }),
  },
};

import { messageOf, OutageError, storableText } from '@mailtrail/events';
import { SignInError } from '../sign-in-error';

interface Failure {
  name?: string;
  code?: string;
  message?: string;
  cause?: unknown;
  status?: number;
  /** The provider's own code and words. */
  error?: string;
  error_description?: string;
}

/** openid-client names the value at fault in its message. */
const MISMATCHES: [RegExp, string, string][] = [
  [
    /"state"/,
    'bad_state',
    'This sign-in was not begun in this browser, or a newer one has replaced it. Sign in again.',
  ],
  [
    /"nonce"/,
    'bad_nonce',
    "The provider's answer was made for another sign-in: its nonce is wrong. Sign in again.",
  ],
  [
    /"iss"|issuer/,
    'bad_issuer',
    'The answer names another issuer than the one in MAILTRAIL_OIDC_ISSUER.',
  ],
];

/** Turns a failure of openid-client into a refusal that names its cause, or into an outage. */
export function explainFailure(thrown: unknown): Error {
  const causes = causesOf(thrown);
  if (causes.some(isAway)) return new OutageError('The sign-in provider', thrown);

  const refusal = causes.find(({ error }) => typeof error === 'string');
  if (refusal) {
    const words = [refusal.error, refusal.error_description].filter(Boolean).join(': ');
    const message = `The provider refused the sign-in (${storableText(words, 300)}).`;
    return new SignInError('provider_refused', message);
  }
  const words = causes.flatMap(({ message }) => message ?? []).at(-1) ?? messageOf(thrown);
  const [, code = 'bad_answer', message = `The provider's answer cannot be used: ${words}.`] =
    MISMATCHES.find(([pattern]) => pattern.test(words)) ?? [];
  return new SignInError(code, message);
}

function causesOf(thrown: unknown): Failure[] {
  if (typeof thrown !== 'object' || thrown === null) return [];
  return [thrown, ...causesOf((thrown as Failure).cause)];
}

function isAway({ code, message, status = 0 }: Failure): boolean {
  return message === 'fetch failed' || code === 'OAUTH_TIMEOUT' || status >= 500;
}

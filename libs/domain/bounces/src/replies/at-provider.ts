import { providerAt } from '@mailtrail/lifecycle';
import type { Verdict } from './verdict';

/** How Postfix names the server whose reply it quotes. */
const QUOTED_HOST = /^(?:delivery temporarily suspended: )?host ([\w.-]{1,255})\[/;

/** Brevo's and Mailjet's. They have no source, and so are not among the providers' hosts. */
const OTHER_PROVIDER = /^(?:smtp-relay\.(?:brevo|sendinblue)\.com|in(?:-v\d)?\.mailjet\.com)\.?$/i;
/** Google's and Microsoft's hosts for their users' mail. They may know a recipient who is a user too. */
const SUBMISSION_HOST =
  /^(?:smtp(?:-relay)?\.gmail\.com|smtp\.office365\.com|smtp-mail\.outlook\.com)\.?$/i;

/** What a built-in rule's wording means when a provider says it to its customer. */
const MEANINGS = new Map<string, string>([
  ['rate-limited', 'account-quota'],
  ['mailbox-full', 'account-quota'],
  ['quota', 'account-quota'],
  ['mailbox-full-code', 'account-quota'],
  ['mailbox-disabled', 'account-paused'],
  ['mailbox-disabled-code', 'account-paused'],
  ['sender-refused', 'account-sender'],
  ['bad-sender-code', 'account-sender'],
  ['login-required', 'account-login'],
  ['login-code', 'account-login'],
  ['relay-denied', 'account-login'],
]);

/**
 * A provider's SMTP host queues mail before it tries the recipient, so its refusal is never news of
 * the mailbox. Gives the verdict as it stands for the server that answered.
 */
export function atProvider(verdict: Verdict, reply: string, host: string | undefined): Verdict {
  const rule =
    MEANINGS.get(verdict.rule) ??
    (verdict.bounce_type === 'hard' ? 'own-provider-refused' : undefined);
  if (!rule) return verdict;
  const name = host ?? QUOTED_HOST.exec(reply)?.[1] ?? '';
  const holds =
    providerAt(name) !== null ||
    OTHER_PROVIDER.test(name) ||
    (verdict.rule === 'rate-limited' && SUBMISSION_HOST.test(name));
  return holds ? { bounce_class: 25, bounce_type: 'admin', rule } : verdict;
}

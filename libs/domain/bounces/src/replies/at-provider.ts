import { accountRuleFor, smtpHostKind } from '@mailtrail/lifecycle';
import type { Verdict } from './verdict';

/** How Postfix names the server whose reply it quotes. */
const QUOTED_HOST = /^(?:delivery temporarily suspended: )?host ([\w.-]{1,255})\[/;

/**
 * A provider's SMTP host queues mail before it tries the recipient, so its refusal is never news of
 * the mailbox. Gives the verdict as it stands for the server that answered.
 */
export function atProvider(verdict: Verdict, reply: string, host: string | undefined): Verdict {
  const rule =
    accountRuleFor(verdict.rule) ??
    (verdict.bounce_type === 'hard' ? 'own-provider-refused' : undefined);
  if (!rule) return verdict;
  const kind = smtpHostKind(host ?? QUOTED_HOST.exec(reply)?.[1] ?? '');
  const holds = kind === 'sending' || (kind === 'submission' && verdict.rule === 'rate-limited');
  return holds ? { bounce_class: 25, bounce_type: 'admin', rule } : verdict;
}

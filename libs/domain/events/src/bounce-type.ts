import type { EventDetail } from './records';
import type { BounceType } from './vocabulary';

/** Rolls a bounce class up into its type. Only `hard` suppresses an address. */
export function bounceTypeOf(bounceClass: number): BounceType {
  if (bounceClass === 10 || bounceClass === 30) return 'hard';
  if (bounceClass >= 20 && bounceClass <= 24) return 'soft';
  if (bounceClass === 40 || bounceClass === 70 || bounceClass === 100) return 'soft';
  if (bounceClass === 25) return 'admin';
  if (bounceClass >= 50 && bounceClass <= 54) return 'block';
  return 'undetermined';
}

/** A dead address behind a forward or a list says nothing of the address that was written to. */
export function behindForward(detail: EventDetail): EventDetail {
  if (detail.bounce_type !== 'hard') return detail;
  return { ...detail, bounce_type: 'soft', bounce_class: 20, bounce_rule: 'forwarded' };
}

/**
 * Whether a verdict's rule says that a relay refused the sender's account. That is nothing against the
 * recipient, their domain or their mailbox provider. Stored counts rest on this, so it must never come
 * to hold for the name of a rule that has been released without it.
 */
export function isAccountRefusal(rule: string | undefined): boolean {
  return rule?.startsWith('account-') ?? false;
}

/** Whether a deferral or a bounce is a relay's own, and says nothing of the recipient's side. */
export function isRelayTrouble(detail: EventDetail): boolean {
  const { is_to_relay, bounce_type = 'hard', bounce_rule = '' } = detail;
  const isOfMailbox = bounce_type === 'hard' || bounce_rule.startsWith('mailbox');
  return isAccountRefusal(bounce_rule) || (is_to_relay === true && !isOfMailbox);
}

/** An automatic reply, or a request to subscribe or unsubscribe. It comes back as a bounce does, but is no failure. */
export function isAnswerClass(bounceClass: number | null | undefined): boolean {
  return bounceClass === 60 || bounceClass === 80 || bounceClass === 90;
}

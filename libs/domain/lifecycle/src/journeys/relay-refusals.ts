import type { EventDetail } from '@mailtrail/events';

/** What a built-in rule's wording means when a relay says it to its customer. */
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

/** A relay can also keep some mailboxes itself, or have asked the server that does. */
const ABOUT_MAILBOX = /\b(?:mail ?box|inbox|recipient)\b|\b[45]\.2\.[12]\b/i;

export function accountRuleFor(rule: string | undefined): string | undefined {
  return MEANINGS.get(rule ?? '');
}

/** A deferral's or a bounce's detail, given that the server which answered is a relay. */
export function atRelay(detail: EventDetail): EventDetail {
  const told = { ...detail, is_to_relay: true };
  const bounce_rule = accountRuleFor(detail.bounce_rule);
  const isOfMailbox =
    detail.bounce_rule?.startsWith('mailbox') === true || detail.bounce_rule === 'quota';
  if (!bounce_rule || (isOfMailbox && ABOUT_MAILBOX.test(detail.bounce_description ?? ''))) {
    return told;
  }
  return { ...told, bounce_class: 25, bounce_type: 'admin', bounce_rule };
}

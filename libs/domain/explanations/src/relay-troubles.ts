// Failures that are a relay's own, and so must not be worded as the recipient's.
import { providerAt, type EventView } from '@mailtrail/lifecycle';
import { ACCOUNT_REFUSALS, NOT_THE_RECIPIENT } from './account-refusals';
import type { Explanation } from './explanation';

export type Failure = Pick<
  EventView,
  'bounce_class' | 'bounce_rule' | 'bounce_type' | 'is_to_relay' | 'remote_host'
>;

const trouble = (title: string, meaning: string, advice: string): Explanation => ({
  title,
  meaning: `${meaning} ${NOT_THE_RECIPIENT}`,
  advice,
});

const NOT_TAKEN = trouble(
  'Your relay did not take it',
  'It stopped at the relay that was to send it on.',
  "Look in the relay's log, or at its provider's status page, for the cause of this reply.",
);

const UNREACHABLE = trouble(
  'Your relay could not be reached',
  'The relay was not found, did not answer in time, or refused or broke off the connection.',
  'Check that the relay is running, and the host name and port that your server has for it.',
);

const FILTERED = trouble(
  'Your relay refused its content',
  "The relay's own filter objects to the text, a link or an attachment.",
  "Change the message, or the relay's filter.",
);

const BY_RULE: Partial<Record<string, Explanation>> = {
  'no-connection': UNREACHABLE,
  'timed-out': UNREACHABLE,
  'server-out-of-space': trouble(
    'Your relay is out of space',
    'The relay has no room to queue more mail.',
    "Free some space on the relay's disk, or tell whoever runs it.",
  ),
  'encryption-required': trouble(
    'Your relay requires TLS',
    'It takes mail only over an encrypted connection, and none was agreed.',
    'Turn on STARTTLS for the connection to the relay.',
  ),
};

const BY_CLASS: Partial<Record<number, Explanation>> = {
  21: trouble(
    'A DNS lookup failed at or before your relay',
    'A name could not be looked up, so the relay did not take the message.',
    "Check the name that the reply gives. If it is the relay's, check how your server spells it.",
  ),
  23: trouble(
    'The message is too large for your relay',
    'It is over the size that the relay takes.',
    "Make the message smaller, or raise the relay's limit.",
  ),
  52: FILTERED,
  53: FILTERED,
};

/** Their usual explanations blame the right party at a relay too. */
const WORDED_ALREADY = /^(?:own-provider-refused|forwarded|reply-not-logged)$|:other-address$/;

/** Follows `isRelayTrouble`, and also knows a provider's host that is not named. */
export function relayTroubleIn(failure: Failure): Explanation | undefined {
  const rule = failure.bounce_rule ?? '';
  const refusal = ACCOUNT_REFUSALS[rule];
  if (refusal) return refusal;

  const isAtRelay = failure.is_to_relay === true || !!providerAt(failure.remote_host ?? '');
  const isOfMailbox = failure.bounce_type === 'hard' || rule.startsWith('mailbox');
  if (!isAtRelay || isOfMailbox || WORDED_ALREADY.test(rule)) return undefined;
  return BY_RULE[rule] ?? BY_CLASS[failure.bounce_class ?? 1] ?? NOT_TAKEN;
}

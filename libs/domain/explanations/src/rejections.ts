// Why mail was never sent on, and what to do about it.
import type { EventView, PathLeg } from '@mailtrail/lifecycle';
import { carrierName, isProvider } from './carriers';
import type { Explanation } from './explanation';
import { keptBackIn, type Stop } from './kept-back';

type Rejection = Stop & Pick<EventView, 'rejection_reason'>;

const REJECTIONS: Record<NonNullable<EventView['rejection_reason']>, Explanation> = {
  recipient_suppressed: {
    title: 'The address was suppressed',
    meaning: 'It was on the suppression list, so the message was never sent.',
    advice: 'See why it was listed. If that no longer holds, remove the record and send again.',
  },
  policy_rejection: {
    title: 'Your own side refused it',
    meaning:
      "A rule or filter of your server or provider stopped the message. It never reached the recipient's server.",
    advice: 'Find the rule that gave this reply. Change the message or the rule, and send again.',
  },
  transmission_failed: {
    title: 'It never left your side',
    meaning: 'It could not be handed to the relay, or your server gave up on it.',
    advice: 'Check the relay and its queue, and send again.',
  },
  generation_failure: {
    title: 'The message could not be built',
    meaning: 'Something in its content or template failed, so there was nothing to send.',
    advice: 'Correct the content or its data, and send again.',
  },
};

const DELETED: Explanation = {
  title: 'An operator deleted it',
  meaning: 'Someone removed it from the queue on purpose, before it was delivered.',
  advice: 'Ask whoever runs that server why, before you think of sending it again.',
};

const MARKED_DELIVERED: Explanation = {
  title: 'An operator marked it as delivered',
  meaning:
    'Someone told Exim to stop trying this recipient. Exim did not deliver it, and sent no bounce.',
  advice:
    'Ask whoever runs that server whether it was delivered in another way, before you send it again.',
};
const BY_MARKING = /^address <.*> marked delivered by /;

const WITHDRAWN: Explanation = {
  title: 'It may or may not have been sent',
  meaning:
    'It was still queued in a backup that Mailtrail was restored from, and was withdrawn so that it could not go twice. It may have been sent between the backup and the restore.',
  advice: "Look in your relay's log, or ask the recipient, before you send it again.",
};
/** For a send, and for outreach mail. */
const BY_RESTORE = /^(?:withdrawn in a restore;|cancelled: restored$)/;

/** Postfix's words and Exim's. Exim also cancels mail by itself, for a filter or a time limit. */
const BY_OPERATOR =
  /^(?:deleted from the queue$|removed by (?!a milter)|cancelled by (?!timeout_frozen_after|\w+ filter))/;

/** What a rejection's reply tells beyond its reason, if anything. */
function particularsOf(rejection: Rejection): Explanation | undefined {
  const { rejection_reason: reason, response } = rejection;
  if (reason === 'policy_rejection')
    return BY_RESTORE.test(response ?? '') ? WITHDRAWN : keptBackIn(rejection);
  if (reason !== 'transmission_failed') return undefined;
  if (BY_MARKING.test(response ?? '')) return MARKED_DELIVERED;
  return BY_OPERATOR.test(response ?? '') ? DELETED : undefined;
}

export function rejectionOf(rejection: Rejection, path: PathLeg[]): Explanation {
  const particulars = particularsOf(rejection);
  if (particulars) return particulars;
  const reason = rejection.rejection_reason;
  const carrier = path.findLast(({ outcome }) => outcome === 'rejected')?.carrier;
  if (reason === 'recipient_suppressed' && carrier && isProvider(carrier)) {
    const name = carrierName(carrier);
    return {
      title: `${name} suppressed the address`,
      meaning: `${name} did not send it, since the address is on its own suppression list. That list is separate from Mailtrail's.`,
      advice: `See in your account at ${name} why it is listed. If that no longer holds, have it removed there and send again.`,
    };
  }
  return REJECTIONS[reason ?? 'policy_rejection'];
}

import type { ClassifyReply, ReplyContext, Verdict } from '@mailtrail/bounces';
import type { EventDetail } from '@mailtrail/events';

const EXPIRED: Verdict = { bounce_class: 24, bounce_type: 'soft', rule: 'expired-in-queue' };

/** An expiry takes the reason of the last deferral, which, being temporary, is never `hard`. */
export function expiryVerdict(
  classify: ClassifyReply,
  lastReply: string,
  context?: ReplyContext,
): Verdict {
  const verdict = classify(lastReply, { ...context, temporary: true });
  return verdict.bounce_type === 'undetermined' || verdict.rule === 'temporary-failure'
    ? EXPIRED
    : verdict;
}

/** The fields that a deferral or a bounce takes from a server's reply. */
export function describeFailure(reply: string, verdict: Verdict): EventDetail {
  return {
    bounce_type: verdict.bounce_type,
    bounce_class: verdict.bounce_class,
    bounce_rule: verdict.rule,
    bounce_code: /^[45]\d\d(?!\d)/.exec(reply)?.[0],
    bounce_description: reply || undefined,
    enhanced_status: statusIn(reply),
  };
}

/** The enhanced status code of a reply such as `550 5.1.1 No such user`. */
export function statusIn(reply: string): string | undefined {
  return /^(?:\d{3}[ -])?([245]\.\d{1,3}\.\d{1,3})(?![\d.])/.exec(reply)?.[1];
}

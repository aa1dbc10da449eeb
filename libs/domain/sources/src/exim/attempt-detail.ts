import type { ClassifyReply } from '@mailtrail/bounces';
import { behindForward, type EventDetail } from '@mailtrail/events';
import { isSameAddress } from '../linking/claim';
import { describeFailure, expiryVerdict } from '../smtp-failure';
import type { EximAttempt } from './exim-line';

type Failure = Pick<EximAttempt, 'route' | 'text'>;

/** What Exim puts before a server's own words. Before version 4.86 that included the host. */
const PREAMBLE =
  /^(?:SMTP error from remote mail(?:er| server)|LMTP error|PRDR error) after .{1,600}?: (?=\d{3}(?:[ -]|$))/s;
const TIMED_OUT = /(?:^|: )retry timeout exceeded$/;
const HOSTS_LONG_DEAD = /^(?:all hosts .{0,300}have been failing|retry time not reached)/;

export function deferralDetail(attempt: EximAttempt, classify: ClassifyReply): EventDetail {
  const verdict = classify(attempt.text, { host: attempt.route.remote_host, temporary: true });
  return { ...describeFailure(replyIn(attempt), verdict), ...attempt.route };
}

export function failureDetail(
  attempt: EximAttempt,
  lastDeferral: Failure | undefined,
  classify: ClassifyReply,
): EventDetail {
  const { text, target, recipient } = attempt;
  const isBareTimeout = TIMED_OUT.exec(text)?.index === 0;
  if (TIMED_OUT.test(text) || HOSTS_LONG_DEAD.test(text)) {
    const cause = isBareTimeout && lastDeferral?.text ? lastDeferral : attempt;
    const verdict = expiryVerdict(classify, cause.text, { host: cause.route.remote_host });
    return { ...describeFailure(replyIn(cause), verdict), ...cause.route };
  }

  const verdict = classify(text, { host: attempt.route.remote_host });
  const detail = { ...describeFailure(replyIn(attempt), verdict), ...attempt.route };
  return isSameAddress(target, recipient) ? detail : behindForward(detail);
}

function replyIn({ text }: Failure): string {
  return text.replace(PREAMBLE, '');
}

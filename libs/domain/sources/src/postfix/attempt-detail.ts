import { isIP } from 'node:net';
import type { ClassifyReply, Verdict } from '@mailtrail/bounces';
import type { EventDetail } from '@mailtrail/events';
import { describeFailure, expiryVerdict } from '../smtp-failure';
import type { PostfixAttempt } from './postfix-line';

const SAID = /^host \S+ (?:said|refused to talk to me): (.*?)(?: \(in reply to [\w ]+\))?$/s;

export function deliveryDetail(attempt: PostfixAttempt): EventDetail {
  const detail = routeOf(attempt);
  detail.response = attempt.text;
  return detail;
}

export function failureDetail(attempt: PostfixAttempt, classify: ClassifyReply): EventDetail {
  return describe(attempt, verdictOn(attempt, classify));
}

export function expiryDetail(lastDeferral: PostfixAttempt, classify: ClassifyReply): EventDetail {
  const { text, dsn } = lastDeferral;
  return describe(lastDeferral, expiryVerdict(classify, text, { status: dsn }));
}

function verdictOn({ text, dsn, status }: PostfixAttempt, classify: ClassifyReply): Verdict {
  return classify(text, { status: dsn, temporary: status === 'deferred' });
}

function describe(attempt: PostfixAttempt, verdict: Verdict): EventDetail {
  const reply = SAID.exec(attempt.text)?.[1] ?? attempt.text;
  return Object.assign(describeFailure(reply, verdict), routeOf(attempt));
}

function routeOf({ dsn, relay: { name, address } }: PostfixAttempt): EventDetail {
  return address && isIP(address)
    ? { enhanced_status: dsn, remote_host: name, remote_ip: address }
    : { enhanced_status: dsn };
}

import { hash } from 'node:crypto';
import { givesNoCause, type ClassifyReply, type Verdict } from '@mailtrail/bounces';
import {
  addressKey,
  deriveId,
  type EmailEventType,
  type EventDetail,
  type Observation,
} from '@mailtrail/events';
import type { ReadContext } from '../format';
import { describeFailure, expiryVerdict, statusIn } from '../smtp-failure';
import type { Reply, Step } from './server-record';

type Deferral = Pick<Step, 'at' | 'reply' | 'route'>;

const EVENT_TYPES = {
  received: 'email.processed',
  'handed-on': 'email.processed',
  delivered: 'email.delivered',
  deferred: 'email.deferred',
  bounced: 'email.bounced',
  expired: 'email.bounced',
} satisfies Record<Step['stage'], EmailEventType>;

const iso = (time: number): string => new Date(time).toISOString();

/** Where each recipient's last deferral is kept, to give an expiry its reason. */
export function deferralKeys(step: Step): string[] {
  return step.stage === 'received' ? [] : step.recipients.map((to) => deferralKey(step, to));
}

export function observeStep(source: string, step: Step, context: ReadContext): Observation[] {
  const { stage, messageKey, acceptedAt, at, attempt = 0, facts, reply } = step;
  const emailId = deriveId('em', acceptedAt, context.workspaceId, source, messageKey, acceptedAt);
  const type = EVENT_TYPES[stage];
  const observations = step.recipients.map((recipient): Observation => ({
    workspace_id: context.workspaceId,
    email_id: emailId,
    message: { ...facts, accepted_at: iso(acceptedAt), carrier: source },
    event: {
      id: deriveId('ev', at, emailId, addressKey(recipient), type, at, attempt, reply.text),
      type,
      occurred_at: iso(stage === 'received' ? acceptedAt : at),
      recipient,
      original_recipient: step.originalRecipient,
      processed_at: iso(acceptedAt),
      detail: stage === 'received' ? {} : follow(step, recipient, context),
    },
  }));
  const mail = {
    ...step.mail,
    sender: facts.from,
    subject: facts.subject,
    host: facts.host,
    isRecord: true,
  };
  return observations.map((each) => context.labeller.label(each, mail, step.fromHeaders));
}

export function verdictOn(
  reply: Reply,
  recipient: string | undefined,
  classify: ClassifyReply,
): Verdict {
  const { text, host, status, stage, temporary, fallback } = reply;
  const verdict = reply.verdict ?? classify(text, { host, recipient, status, stage, temporary });
  const isPermanent = !temporary && !/^4/.test(status ?? text);
  const mayStand = fallback && (fallback.bounce_type !== 'hard' || isPermanent);
  return givesNoCause(verdict) && mayStand ? fallback : verdict;
}

function follow(step: Step, recipient: string, { state, classify }: ReadContext): EventDetail {
  const { stage, at, reply, route } = step;
  const key = deferralKey(step, recipient);
  const last = state.get(key) as Deferral | undefined;
  if (stage !== 'deferred') {
    if (last) state.set(key, last, true);
  } else if (at >= (last?.at ?? at)) {
    state.set(key, { at, reply, route } satisfies Deferral, false);
  }

  if (stage === 'handed-on') return { is_hand_off: true, ...route, response: reply.text };
  if (stage === 'delivered') {
    const enhanced_status = reply.status ?? statusIn(reply.text);
    return { ...route, enhanced_status, response: reply.text || undefined };
  }
  if (stage === 'expired') {
    const cause = last ?? step;
    const { text, status } = cause.reply;
    return describe(
      cause,
      expiryVerdict(classify, text, { host: cause.route.remote_host, status }),
    );
  }
  const temporary = stage === 'deferred';
  return describe(
    step,
    verdictOn({ ...reply, host: route.remote_host, temporary }, recipient, classify),
  );
}

function describe({ reply, route }: Deferral, verdict: Verdict): EventDetail {
  const detail = describeFailure(reply.text, verdict);
  return { ...detail, enhanced_status: reply.status ?? detail.enhanced_status, ...route };
}

function deferralKey({ messageKey, acceptedAt }: Step, recipient: string): string {
  return `deferral ${hash('sha1', `${messageKey} ${acceptedAt} ${addressKey(recipient)}`, 'base64')}`;
}

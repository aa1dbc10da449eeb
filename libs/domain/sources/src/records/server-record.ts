// KumoMTA and PowerMTA write one record for each step, which repeats all that is known of the
// message. Each reader only translates its records into the shapes below.
import type { ReplyContext, Verdict } from '@mailtrail/bounces';
import type { EventDetail, MessageFacts } from '@mailtrail/events';
import type { Labelled } from '../labels/header-facts';
import type { LoggedMail } from '../labels/logged-mail';
import type { RefusedRecipient } from '../observe-refusal';

export type ServerRecord = Step | ServerReport | Refused;

/** Something that the server itself did with a message. */
export interface Step {
  kind: 'step';
  stage: 'received' | 'handed-on' | 'delivered' | 'deferred' | 'bounced' | 'expired';
  /** With `acceptedAt`, it tells this message from the source's others. */
  messageKey: string;
  acceptedAt: number;
  at: number;
  /** Tells apart two attempts within one timestamp. */
  attempt?: number;
  recipients: string[];
  originalRecipient?: string;
  facts: Omit<MessageFacts, 'accepted_at'>;
  /** What its labels can come from. */
  mail: Pick<LoggedMail, 'headers' | 'origin'>;
  /** The facts that this kind of server has from other headers. They count if the mail is trusted. */
  fromHeaders: Labelled;
  reply: Reply;
  route: EventDetail;
}

export interface Reply extends ReplyContext {
  text: string;
  /** The server's own verdict: for when the words say nothing, or else whatever they say. */
  fallback?: Verdict;
  verdict?: Verdict;
}

/** A bounce or complaint mail that the server received and read. */
export interface ServerReport {
  kind: 'report';
  action: 'failed' | 'complained' | 'unsubscribed';
  /** The same whenever this report is read. */
  key: string;
  at: number;
  recipient?: string;
  /** What it gives of the message that it is about. */
  original: { sender?: string; messageId?: string; envelopeId?: string; subject?: string };
  reply?: Reply;
  remoteHost?: string;
  feedbackType?: string;
}

export interface Refused {
  kind: 'refused';
  at: number;
  host: string;
  /** Absent unless it was for good and names a recipient. */
  refusal?: RefusedRecipient;
}

/** Nobody complained in a report of these types, though it has the form of a complaint. */
export function actionOfFeedback(type = 'abuse'): ServerReport['action'] | undefined {
  if (/^(?:not-spam|auth-failure|dkim)$/i.test(type)) return undefined;
  return /^opt-out/i.test(type) ? 'unsubscribed' : 'complained';
}

import type { LoggedHeader } from '../labels/logged-mail';

/** What one line says about one queue id. */
export type QueueFact =
  /** `client=` or `uid=`: a message starts to come in. `proxied` is the client that a filter names. */
  | {
      kind: 'opened';
      client: string;
      isLocal: boolean;
      continues?: string;
      login?: string;
      proxied?: string;
    }
  | { kind: 'message-id'; messageId: string }
  | { kind: 'subject'; subject: string; turnedAway?: TurnedAway; header?: LoggedHeader }
  /** A header check has logged any other header. */
  | { kind: 'header'; header: LoggedHeader }
  /** The queue manager takes the message up, at first and at each retry. */
  | { kind: 'activated'; sender: string; size: number }
  | PostfixAttempt
  | RefusalLine
  | { kind: 'expired' }
  /** Postfix wrote a notice about this message, and queued it under another id. */
  | { kind: 'notified'; noticeId: string }
  | { kind: 'removed' }
  /** An operator took the message out of the queue. */
  | { kind: 'deleted' }
  | HoldFact;

/** What matters only to a message that the log has shown before. */
export type HoldFact =
  | HoldLine
  /** An operator put the message on hold. */
  | { kind: 'held' }
  /** An operator released it, or had it queued again. */
  | { kind: 'released' }
  /** MailScanner has checked a message, and hands it back. */
  | { kind: 'scanned' }
  /** A refusal that makes no event of its own. */
  | { kind: 'turned-away'; turnedAway: TurnedAway };

/** An access table, a check or a milter holds a message. It names one recipient at most. */
export interface HoldLine {
  kind: 'hold';
  sender: string;
  recipient?: string;
  subject?: string;
}

export interface TurnedAway {
  /** Absent if the whole message was. */
  onlyRecipient?: string;
  text: string;
}

/** The outcome of trying one recipient. */
export interface PostfixAttempt {
  kind: 'attempt';
  recipient: string;
  originalRecipient?: string;
  status: 'sent' | 'deferred' | 'bounced';
  relay: NextHop;
  /** Seconds since the message arrived. */
  delay: number;
  dsn?: string;
  /** What the remote server or the delivery agent said. Never parsed as fields. */
  text: string;
  /** The id that the receiver says it gave the message. */
  nextId?: string;
  /** The id under which the receiver, a filter, logs what it did with the message. */
  filterId?: string;
}

export interface NextHop {
  /** A host, or a transport such as `local`. */
  name: string;
  /** An IP address, or the path of a socket. */
  address?: string;
  port?: number;
}

/** This server refused a recipient for good, or accepted the message only to drop it. */
export interface RefusalLine {
  kind: 'refusal';
  sender: string;
  recipient: string;
  text: string;
  subject?: string;
  turnedAway: TurnedAway;
  /** A milter had the message dropped after it had read it all. */
  isMilterDiscard?: boolean;
}

/** Who wrote a line, as its syslog tag tells. */
export interface Program {
  /** The whole tag. */
  service: string;
  /** Its first segment. */
  instance: string;
  /** Its last segment. */
  daemon: string;
}

export interface QueueLine extends Program {
  type: 'queue';
  queueId: string;
  fact: QueueFact;
  /** These two are filled in once the host's clock is known. */
  at: number;
  isRepeat: boolean;
}

/** What a filter did with one recipient's mail: handed it back under an id, or kept it. */
export interface FilterVerdict {
  nextId?: string;
  refusal?: string;
}

export interface VerdictLine {
  type: 'verdict';
  service: string;
  filterId: string;
  recipient: string;
  verdict: FilterVerdict;
}

export type PostfixLine =
  | QueueLine
  | VerdictLine
  /** `NOQUEUE`: refused before there was a message. `refusal` is set if that was final. */
  | { type: 'refused'; service: string; refusal?: RefusalLine }
  /** `NOQUEUE`: held before there was a queue id. */
  | { type: 'early-hold'; service: string; hold: HoldLine };

/** What one line says about one queue id. */
export type QueueFact =
  /** `client=` or `uid=`: a message starts to come in. */
  | { kind: 'opened'; client: string; isLocal: boolean; continues?: string }
  | { kind: 'message-id'; messageId: string }
  | { kind: 'subject'; subject: string }
  /** The queue manager takes the message up, at first and at each retry. */
  | { kind: 'activated'; sender: string; size: number }
  | PostfixAttempt
  | RefusalLine
  | { kind: 'expired' }
  /** Postfix wrote a notice about this message, and queued it under another id. */
  | { kind: 'notified'; noticeId: string }
  | { kind: 'removed' }
  /** An operator took the message out of the queue. */
  | { kind: 'deleted' };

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
  /** Filled in once the host's clock is known. */
  at: number;
}

export type PostfixLine =
  | QueueLine
  /** `NOQUEUE`: refused before there was a message. `refusal` is set if that was final. */
  | { type: 'refused'; refusal?: RefusalLine };

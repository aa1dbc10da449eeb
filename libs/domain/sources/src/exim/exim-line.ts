import type { LoggedHeader, Origin } from '../labels/logged-mail';
import type { RefusedRecipient } from '../observe-refusal';

/** What one line of Exim's main log says. */
export type EximLine =
  | { type: 'message'; id: string; fact: EximFact }
  | { type: 'refused'; refusal?: RefusedRecipient }
  /** The sender was told that the recipient was taken. */
  | { type: 'discarded'; refusal: RefusedRecipient }
  | { type: 'ignored' | 'not-understood' };

export type EximFact =
  | Arrival
  | EximAttempt
  | Dropped
  /** An ACL has logged one of the message's headers. */
  | { kind: 'header'; header: LoggedHeader }
  /** A host that the configuration names is not in DNS. */
  | { kind: 'unresolved'; host: string }
  /** `still-frozen` is a queue run's passing it by. */
  | { kind: 'frozen' | 'still-frozen' | 'thawed' }
  | { kind: 'completed' };

export interface Arrival {
  kind: 'arrival';
  sender: string;
  /** Exim wrote it itself: a bounce, a delay warning or an automatic reply. */
  isNotice: boolean;
  messageId?: string;
  subject?: string;
  size?: number;
  recipients: string[];
  /** Absent if the line was cut before it. */
  origin?: Origin;
  /** From a program on this machine or over loopback. `marked` is under a protocol that filters use. */
  cameLocally?: 'command' | 'loopback' | 'marked';
}

export interface EximAttempt {
  kind: 'attempt';
  /** `skipped` is a deferral for which nothing was tried. */
  status: 'delivered' | 'discarded' | 'deferred' | 'skipped' | 'failed';
  /** The address that the message was sent to. */
  recipient: string;
  /** Where that led: the same address, another one, a mailbox's name, a file or a pipe. */
  target: string;
  sender?: string;
  router?: string;
  transport?: string;
  route: Route;
  text: string;
}

export interface Route {
  remote_host?: string;
  remote_ip?: string;
  sending_ip?: string;
}

/** The message will not be tried again, for one address or for all. */
export interface Dropped {
  kind: 'dropped';
  by: 'policy' | 'operator';
  address?: string;
  text: string;
}

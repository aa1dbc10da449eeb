import type { LoggedHeader } from '../labels/logged-mail';

/** What one of Sendmail's lines says about the envelope whose queue id it starts with. */
export type Fact =
  | Arrival
  | Attempt
  | Refusal
  /** A rule set has logged one of the message's headers, or the user that its client logged in as. */
  | { kind: 'header'; header: LoggedHeader }
  | { kind: 'login'; login: string }
  /** An alias or a `.forward` file was expanded. */
  | { kind: 'expanded'; address: Address; into: Address[] }
  /** A milter added or removed a recipient. */
  | { kind: 'added' | 'removed'; address: string }
  /** Some recipients go on under other ids. */
  | { kind: 'split'; ids: string[] }
  /** Sendmail wrote a bounce, a warning or a postmaster's copy under another id. */
  | { kind: 'notice'; id: string; isExpiry: boolean }
  | { kind: 'discarded' | 'lost'; text: string }
  | { kind: 'quarantined' | 'released' | 'done' };

export interface Arrival {
  kind: 'arrival';
  sender: string;
  size?: number;
  recipientCount: number;
  messageId?: string;
  /** `command` is the `sendmail` command. The others are SMTP. */
  via: 'command' | 'loopback' | 'network';
  /** The IP address of an SMTP client. */
  client?: string;
}

export interface Attempt {
  kind: 'attempt';
  /** `unsent` is a recipient of a message that was not taken in after all. */
  status: 'sent' | 'deferred' | 'failed' | 'queued' | 'quarantined' | 'discarded' | 'unsent';
  to: Address[];
  /** The local address that is in control: the alias behind a file or a program, or else the sender. */
  owner?: string;
  /** Seconds since the message arrived. */
  delay: number;
  mailer?: string;
  route: { remote_host?: string; remote_ip?: string };
  dsn?: string;
  /** The other server's words, which are logged since version 8.16. */
  reply?: string;
  /** Sendmail's own words. */
  stat: string;
}

/** What came of an attempt. */
export type Tried = Pick<Attempt, 'route' | 'dsn' | 'reply' | 'stat'>;

export interface Address {
  /** An address, a bare user name, a file or a program. */
  text: string;
  /** As an SMTP client gave it, and so not what an alias led to. */
  isBracketed: boolean;
  /** A file or a program. */
  isAction: boolean;
}

/** A rule or a milter turned away one recipient, or with no address the whole message. */
export interface Refusal {
  kind: 'refusal';
  address?: string;
  /** Sendmail looked for the address among its own. */
  isLocal?: boolean;
  /** For `discard`, the client was told that all is well. */
  verdict: 'permanent' | 'temporary' | 'discard';
  text: string;
}

import { storableText } from '@mailtrail/events';
import { decodeHeader } from '../records/decode-header';

/** What a log has shown of a message that its labels can come from. It is stored as JSON. */
export interface LoggedMail {
  headers?: LoggedHeader[];
  /** Absent if the log has not shown how the mail came in. */
  origin?: Origin;
  /** Of the envelope. */
  sender?: string;
  subject?: string;
  host?: string;
  /** The names of the Postfix instances and services that it has passed, in order. */
  instances?: string[];
  /** The same for the one that makes an attempt. */
  exits?: string[];
  /** Under how many queue ids of this server it is known so far. */
  hops?: number;
  /** The log begins after the message did, and may lack its headers. */
  isPartial?: boolean;
  /** It is one record's account. Each kind of record may have other headers, and they add up. */
  isRecord?: boolean;
}

/** How a message first came to a server, before any filter handed it back. */
export interface Origin {
  /** The client's IP address. */
  client?: string;
  login?: string;
  /** From a program on the server, such as the `sendmail` command. */
  isLocal?: boolean;
}

export interface LoggedHeader {
  /** In the letter case in which it was written. */
  name: string;
  /** Unfolded and decoded. */
  value: string;
  /** The value went on, or may have. */
  isCut?: boolean;
}

/** A header's name: printable ASCII without a colon. */
export const HEADER_NAME = '[!-9;-~]{1,200}';

/** Twice what metadata may take, so that there is room for its white space and escapes. */
export const MAX_HEADER_LENGTH = 32_768;

export function loggedHeader(name: string, text: string, isCut = false): LoggedHeader {
  const unfolded = text.slice(0, MAX_HEADER_LENGTH).replace(/\r?\n(?=[ \t])/g, '');
  const value = storableText(decodeHeader(unfolded.replaceAll('\t', ' ').trim()), Infinity).trim();
  return isCut || text.length > MAX_HEADER_LENGTH ? { name, value, isCut: true } : { name, value };
}

export function isNamed(header: LoggedHeader, name: string): boolean {
  return header.name.length === name.length && header.name.toLowerCase() === name.toLowerCase();
}

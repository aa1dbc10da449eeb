import {
  addressesIn,
  addressKey,
  cleanPaste,
  idPattern,
  storableText,
  type IdPrefix,
} from '@mailtrail/events';
import { idsInReply } from '@mailtrail/lifecycle';
import { decodeWords } from 'postal-mime';
import { folded, partsIn, tokensIn } from '../search/words';

/** All that a paste could stand for. A recipient is found if any of them fits. */
export interface Readings {
  /** Each is all or part of a recipient's address or alias, in lower case. */
  addressParts: string[];
  /** Each is a sender's address or domain, a server's name, an IP address or a status code. */
  names: string[];
  /** Message-IDs, queue ids and providers' ids. */
  ids: string[];
  /** Mailtrail's own. */
  emailIds: string[];
  recipientIds: string[];
  /** One subject, or one reply, must have all the words of one of them. */
  phrases: string[][];
}

/** The index of addresses finds nothing shorter. */
export const MIN_PASTE_LENGTH = 3;
/** Of each kind. Fewer words find more, so a longer paste loses nothing by this. */
const MAX_READINGS = 50;

const AROUND_IDS = /[\s<>()[\],;:="'`]+/;
/** In the midst of other text, these are taken for ids: letters with digits, or many digits. */
const ID_LIKE = /^(?:(?=.*\d)(?=.*[a-z]).{6,}|\d{8,})$/i;
/** One that is unlikely to be in any subject or reply but the one that is meant. */
const RARE_ID = /^(?=.*\d)(?=.*[a-z])[\w-]{8,}$/i;
const MESSAGE_ID = /(?<=<)[^\s<>]+(?=>)|(?<=message-id ?[:=] ?)[^\s<>]+/gi;
/** As in `relay=mx.example.com[192.0.2.1]:25`. */
const AROUND_NAMES = /[[\]=,]|(?<=\]|\.\w+):\d+$/;
/** What a mail program or a gateway puts before a subject. */
const BEFORE_SUBJECT = /^(?:(?:re|fwd?|aw|wg|sv|tr|undeliverable) ?: ?|\[\p{L}+\] ?)+(?=.)/iu;
/** Among other headers. */
const SUBJECT = /\bsubject ?: ?(.+?)(?= (?:from|to|cc|date|sent|message-id|reply-to): |$)/i;
/** A server's own words, within those of the server or the bounce mail that quotes them. */
const REPLY = /(?<=[:;] ?|returned '?|^)[245]\d\d[ -].+?(?= \(in reply to|$)/i;
/** A quoted name before the @ may have spaces. */
const MAX_PART_LENGTH = 100;
/** SES makes a Message-ID of its own id, and its events have only the id. */
const ID_IN_HEADER = /^([\w-]{20,})@/;

/** Whether there is too little to look for. Outside ASCII, two characters can be a whole word. */
export function isTooShort(paste: string): boolean {
  return Buffer.byteLength(textOf(paste)) < MIN_PASTE_LENGTH;
}

export function readPaste(paste: string): Readings {
  const text = textOf(paste);
  const isOneWord = !text.includes(' ');
  const pieces = text.split(AROUND_IDS);
  const addresses = addressesIn(text);

  const parts = [
    ...(text.length <= MAX_PART_LENGTH ? [text.replaceAll('’', "'")] : []),
    ...addresses,
  ];
  const servers = isOneWord ? text.split(AROUND_NAMES).filter((piece) => /[.:]/.test(piece)) : [];
  const ids = [
    text,
    ...(text.match(MESSAGE_ID) ?? []),
    ...addresses,
    ...addresses.flatMap((each) => ID_IN_HEADER.exec(each)?.[1] ?? []),
    ...idsInReply(text),
    ...pieces.filter((piece) => ID_LIKE.test(piece)),
  ];
  const phrases = [
    (SUBJECT.exec(text)?.[1] ?? text).replace(BEFORE_SUBJECT, ''),
    ...(REPLY.exec(text) ?? []),
    ...pieces.filter((piece) => RARE_ID.test(piece)),
    ...servers.filter((server) => /^[\d.]+$/.test(server)),
  ];
  const words = folded(text).split(/\W+/);
  const own = (prefix: IdPrefix): string[] =>
    few(words.filter((word) => idPattern(prefix).test(word)));
  return {
    // The start of a domain in Unicode is no start of its ASCII form, so both are tried.
    addressParts: few(parts.flatMap((part) => [folded(part), addressKey(part)])),
    names: isOneWord ? few([text.replace(/^@/, ''), ...servers].map(folded)) : [],
    ids: few(ids),
    emailIds: own('em'),
    recipientIds: own('er'),
    // Other people's mail may quote an address, and is not theirs for that.
    phrases: isOneWord && text.includes('@') ? [] : few(phrases).map(wordsOf),
  };
}

/** A raw header may be encoded. */
function textOf(paste: string): string {
  return cleanPaste(storableText(decodeWords(paste), Infinity)).replace(/^\*(?=@)/, '');
}

function wordsOf(phrase: string): string[] {
  const parts = partsIn(phrase);
  return few(parts.length > 0 ? parts : tokensIn(phrase).filter(Boolean));
}

function few(values: string[]): string[] {
  return [...new Set(values)].slice(0, MAX_READINGS);
}

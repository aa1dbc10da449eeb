import { HEADER_NAME, loggedHeader, type LoggedHeader } from '../labels/logged-mail';
import { decodeSubject } from './decode-subject';

export interface HeaderLine {
  subject?: string;
  /** A subject is among these only if it was cut short. */
  header?: LoggedHeader;
}

/** The value may name a client too, so the last one counts. */
const HEADER = new RegExp(
  String.raw`^header ((${HEADER_NAME}):(.*)) from (?:local|[^\s[]+\[[^\s\]]+\](?::\d+)?)$`,
  'is',
);
/** How much of a header Postfix logs, with its name. */
const LOGGED_BYTES = 200;
/** Mail programs fold a line rather than let it grow much past this. */
const FOLDING_WIDTH = 72;
/** A line break and the space or tab after it, as Postfix logs them, and the word that follows. */
const MAYBE_FOLD = /\?[ ?](?= *([^ ]{0,80}))/g;
const BEFORE_FOLD = /(?:^|[,;:{[]|\?=) {0,8}$/;
const AFTER_FOLD = /^(?:[,<]|=\?)/;

/** Reads `header NAME: VALUE from CLIENT`, which a header check logs. */
export function parseHeaderLine(what: string): HeaderLine {
  const [, logged = '', name, text = ''] = HEADER.exec(what) ?? [];
  if (name === undefined) return {};
  const isCut = Buffer.byteLength(logged) >= LOGGED_BYTES;
  if (name.toLowerCase() !== 'subject')
    return { header: loggedHeader(name, unfold(name, text), isCut) };
  const subject = decodeSubject(text);
  return { subject, header: isCut ? { name, value: subject, isCut } : undefined };
}

/**
 * A line break is logged as `?`, which a value may also hold. It is taken for one where mail programs
 * fold: next to a separator or an encoded word, and before a word for which the line has no room.
 */
function unfold(name: string, text: string): string {
  let lineStart = -name.length - 1;
  return text.replace(MAYBE_FOLD, (found, word: string, at: number) => {
    const isFull = at - lineStart + 1 + word.length > FOLDING_WIDTH;
    const before = text.slice(Math.max(0, at - 10), at);
    if (!isFull && !BEFORE_FOLD.test(before) && !AFTER_FOLD.test(word)) return found;
    lineStart = at + 1;
    return ' ';
  });
}

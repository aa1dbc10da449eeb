import { storableText } from '@mailtrail/events';
import { decodeWords } from 'postal-mime';

const MAX_SUBJECT_LENGTH = 998;

/** A Subject header as Postfix logs it: still encoded, and with `?` for the breaks of folded lines. */
export function decodeSubject(header: string): string {
  const logged = header.trim().slice(0, 2 * MAX_SUBJECT_LENGTH);
  const subject = logged.includes('=?')
    ? decodeWords(logged.replace(/^\?{1,2} ?(?==\?)/, '').replace(/\?=\?{1,2} ?=\?/g, '?= =?'))
    : logged;
  return storableText(subject, MAX_SUBJECT_LENGTH);
}

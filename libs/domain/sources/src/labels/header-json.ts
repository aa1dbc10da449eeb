import { NotUnderstood, parseRecord, type JsonRecord } from '../json/parse-record';
import { quoteLongIntegers } from '../json/quote-long-integers';
import type { LoggedHeader } from './logged-mail';

/**
 * The JSON object in a header, or an empty one. Of a header that was cut short, it has the members
 * that are whole. `depth` is 1 if those are the object's own, and 2 if they are its members' members.
 */
export function objectIn({ value, isCut }: LoggedHeader, depth: number): JsonRecord {
  const { text, whole } = scan(value, depth);
  const json = isCut ? whole : text;
  const record = parseRecord(json);
  if (record instanceof NotUnderstood) return {};
  const exact = /\d{16}/.test(json) ? parseRecord(quoteLongIntegers(json)) : record;
  return exact instanceof NotUnderstood ? record : exact;
}

/** Takes the `?` of Postfix's line breaks out, and closes the text after its last whole member. */
function scan(value: string, depth: number): { text: string; whole: string } {
  const letters = value.split('');
  const open: string[] = [];
  let [end, closers, isInString, isValue] = [0, '', false, false];
  const endAt = (index: number): void => {
    if (open.length <= depth) [end, closers] = [index, open.toReversed().join('')];
  };
  for (let i = 0; i < letters.length; i++) {
    const letter = letters[i];
    if (isInString) {
      if (letter === '\\') i++;
      isInString = letter !== '"';
      if (!isInString && (isValue || open.at(-1) === ']')) endAt(i + 1);
    } else if (letter === '"') {
      isInString = true;
    } else if (letter === '?') {
      letters[i] = ' ';
    } else if (letter === ':') {
      isValue = true;
    } else if (letter === ',') {
      isValue = false;
      endAt(i);
    } else if (letter === '{' || letter === '[') {
      isValue = false;
      open.push(letter === '{' ? '}' : ']');
    } else if (letter === '}' || letter === ']') {
      open.pop();
      endAt(i + 1);
    }
  }
  const text = letters.join('');
  return { text: text.trim(), whole: text.slice(0, end).trim() + closers };
}

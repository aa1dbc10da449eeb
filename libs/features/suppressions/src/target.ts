import { addressKey, cleanPaste } from '@mailtrail/events';

/** As SMTP has it. */
const MAX_LENGTH = 254;
const LOCAL_PART = /^(?:[^\s\p{C}"(),:;<>@[\\\]]+|"(?:[^\p{C}"\\]|\\[ -~])+")$/u;
const DOMAIN = /^(?:[\w-]{1,63}(?:\.[\w-]{1,63})*|\[[\w.:]+\])$/;
/** What a word processor makes of an apostrophe or a hyphen. No mailbox has one. */
const TYPOGRAPHIC = /[\u2010-\u201f]/;

export function isDomain(target: string): boolean {
  return target.startsWith('@');
}

/** The text, unless it is no target and a paste of one. */
export function targetIn(text: string): string {
  const pasted = targetFault(text) && text.length < 4 * MAX_LENGTH && cleanPaste(text);
  return pasted && !targetFault(pasted) ? pasted : text;
}

/** Why some text is neither an address nor `@domain`; nothing if it is one of them. */
export function targetFault(text: string): string | undefined {
  const key = addressKey(text);
  if (key.length > MAX_LENGTH) return `longer than ${MAX_LENGTH} characters`;

  const at = key.lastIndexOf('@');
  const [local, domain] = [key.slice(0, at), key.slice(at + 1)];
  if (at < 0) return 'expected an address, or a domain as @example.com';
  if (TYPOGRAPHIC.test(text)) return 'it has a typographic quote or dash; type a plain one';
  if (local === '*') return 'write a whole domain as @example.com, with no *';
  if (local !== '' && !LOCAL_PART.test(local)) return 'the part before the @ is not valid';
  return DOMAIN.test(domain) ? undefined : 'the part after the @ is not a domain';
}

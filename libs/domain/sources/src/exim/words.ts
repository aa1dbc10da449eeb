import { decodeLine } from '@mailtrail/io';

/** A quotation runs to the end of a line that syslog has cut short. */
const WORD = /(?:(?<=^|[ =<(])"(?:[^"\\]|\\.?)*"?|\S)+/gs;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '', f: '', v: '' };

export interface Word {
  text: string;
  /** Where in the line it ends. */
  end: number;
}

/** Splits at spaces, but never inside quotes, which is where Exim puts what others wrote. */
export function wordsOf(line: string): Word[] {
  return Array.from(line.matchAll(WORD), ({ 0: text, index }) => ({
    text,
    end: index + text.length,
  }));
}

/** The value of the first `NAME=value` among some words. */
export function field(words: Word[], name: string): string | undefined {
  return words.find(({ text }) => text.startsWith(`${name}=`))?.text.slice(name.length + 1);
}

/** The text of a quoted value, in which Exim writes each byte outside ASCII in octal. */
export function unquote(value: string): string {
  const inner = value.replace(/^"|"$/g, '');
  if (!inner.includes('\\')) return inner;
  const bytes = Buffer.from(inner)
    .toString('latin1')
    .replace(/\\([0-3][0-7]{2}|.)/gs, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
  return decodeLine(bytes);
}

export function withoutBrackets(address: string): string {
  return address.replace(/^<(.*)>$/s, '$1');
}

/** What stands for an address, a host name, an IP address or a file path among the words. */
export const NAMES: ReadonlySet<string> = new Set(['<address>', '<host>', '<ip>', '<path>']);
export const SENTENCE_END = '.';

// Every repeat that can fail after it has begun is bounded, which keeps the scan linear.
const LINK = /(?:https?:\/\/ ?|www\.)[^\s<>"]+/;
const ADDRESS =
  /(?:"[^"]{1,64}"|[\w+*\x80-\uffff][\w+=%*'&\x80-\uffff-]{0,63}(?:\.[\w+=%*'&\x80-\uffff-]{1,64}){0,16})@[\w*\x80-\uffff-]*(?:\.[\w\x80-\uffff-]+)*/;
/** Postfix and Dovecot name a local user without a domain. */
const BARE_USER = /"(?<=user:? ")[^\s"]{1,64}"|<[\w.+-]{1,64}>/;
const PATH = /\/(?<![\w/]\/)[\w.-]{1,64}\/[^\s:]*/;
/** Servers repeat their codes on every line of a reply, in the middle of its sentences. */
const CODE = /[45](?:\d\d|\.\d\.\d{1,3})(?![\w@]|\.\w)/;
const IP = /\d{1,3}(?:\.\d{1,3}){3}(?![\w@]|\.\w)/;
const FULL_STOP = /[.!?](?<!\.\.)(?=\s)/;
const COMPOUND = /[a-z\d\x80-\uffff]+(?:[.'_-][a-z\d\x80-\uffff]+)*/;

/** What each kind of token leaves among the words. The first kind that fits is taken. */
const TOKENS: [pattern: RegExp, leaves: string[]][] = [
  [CODE, []],
  [LINK, []],
  [ADDRESS, ['<address>']],
  [BARE_USER, ['<address>']],
  [PATH, ['<path>']],
  [IP, ['<ip>']],
  [FULL_STOP, [SENTENCE_END]],
];
const TOKEN = new RegExp(
  [...TOKENS.map(([pattern]) => `(${pattern.source})`), COMPOUND.source].join('|'),
  'g',
);
const LINKS = new RegExp(LINK, 'gi');
/** A capital marks Exchange's `QUEUE.Expired`, or a full stop that lacks its space. */
const TOP_LEVEL_DOMAIN = /\.(?:[a-z\x80-\uffff]{2,63}|[A-Z]{2,63}|xn--[a-z\d-]{1,59})$/;
// Ranges, because Unicode property classes are several times slower.
/** Accents, kana voicing marks, and characters of no width. */
const MARKS = /[\u0300-\u036f\u3099-\u309a\xad\u200b-\u200f\ufeff]/g;
const PUNCTUATION = /[\x80-\xbf\u060c\u061f\u2000-\u303f\u30fb\ud800-\udfff\ufffd]/g;
/** Thai, Hangul, kana and Han. */
const UNSPACED_SCRIPTS = /[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff]/g;
const JOINER = /[.'_-]/;

/**
 * Reduces a text to lower-case words without accents, punctuation or status codes. Names give way
 * to placeholders, so that `spam@full.example` says nothing about spam or a full mailbox.
 */
export function wordsOf(written: string): string[] {
  const text = fold(written);
  const lower = text.toLowerCase();
  const words: string[] = [];

  for (let at = 0; at < lower.length;) {
    // Most of a reply is plain words, which are told apart far faster without the patterns.
    const end = endOfLetters(lower, at);
    if (endsWord(lower, end)) {
      const word = lower.slice(at, end);
      if (word === 'cannot') words.push('can', 'not');
      else if (word !== '') words.push(word);
      at = end + 1;
      continue;
    }

    TOKEN.lastIndex = at;
    const match = TOKEN.exec(lower);
    if (!match) break;
    at = TOKEN.lastIndex;
    const leaves =
      TOKENS.find((_, kind) => match[kind + 1] !== undefined)?.[1] ??
      wordsOfCompound(match[0], text.slice(match.index, at));
    for (const word of leaves) words.push(word);
  }
  return words;
}

/** The words that make up a text's URLs. */
export function linkWordsOf(text: string): string[] {
  const links = text.match(LINKS)?.join(` ${SENTENCE_END} `);
  return links?.toLowerCase().match(/[a-z\d]+|\.(?= )/g) ?? [];
}

function endOfLetters(lower: string, start: number): number {
  for (let at = start; at < lower.length; at++) {
    const code = lower.charCodeAt(at);
    if (code < 0x61 || (code > 0x7a && code < 0x80)) return at;
  }
  return lower.length;
}

function endsWord(lower: string, at: number): boolean {
  if (at === lower.length) return true;
  const next = lower[at];
  return next === ' ' || next === ',' || next === ')' || (next === ':' && lower[at + 1] !== '/');
}

function wordsOfCompound(lower: string, written: string): string[] {
  if (lower !== 'cannot' && !JOINER.test(lower)) return [lower];
  if (TOP_LEVEL_DOMAIN.test(written)) return ['<host>'];
  if (!/'|cannot|e-mail/.test(lower)) return lower.split(JOINER);
  return lower
    .replace(/^can(?:no|')t$/, 'can-not')
    .replace(/^won't$/, 'will-not')
    .replace(/n't$/, '-not')
    .replace(/'s$/, '')
    .replace(/^e-mail/, 'email')
    .split(JOINER);
}

/** Drops accents, and makes each character a word in scripts that are written without spaces. */
function fold(text: string): string {
  if (!/[\x80-\uffff]/.test(text)) return text;
  return text
    .normalize('NFKD')
    .replace(MARKS, '')
    .replace(/[‘’]/g, "'")
    .replace(PUNCTUATION, ' ')
    .replace(UNSPACED_SCRIPTS, ' $& ');
}

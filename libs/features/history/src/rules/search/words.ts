// How text falls into words, whether it is stored or looked for.
import { visible } from '@mailtrail/events';

const BREAKS = /[\s_\p{Dash}]+/u;
/** Most tokens pass this test, which is much the cheaper. */
const IS_BARE = /^\w+$/;
const CORE = /[\p{L}\p{N}](?:.*[\p{L}\p{N}])?\p{M}*/su;
const IS_PLAIN = /^[\w -]*$/;
/** An IP address or a status code stays whole. */
const PART = /\d+(?:\.\d+)+(?![\p{L}\p{N}])|[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;

/** Nearly every server answers with these when it takes a mail, so an index of them would find nothing sooner. */
const USUAL = new Set(['250', '2.0.0', 'ok', 'queued', 'as']);

export function folded(text: string): string {
  return text.toLowerCase().normalize('NFC');
}

/** Split at spaces, dashes and underscores. */
export function tokensIn(text: string): string[] {
  return folded(text).split(BREAKS);
}

/** Less invisible marks, and less the punctuation at its edges unless it has nothing else. */
export function bare(token: string): string {
  if (IS_BARE.test(token)) return token;
  const seen = visible(token);
  return CORE.exec(seen)?.[0] ?? seen;
}

/** Split at all punctuation, so that `zen.spamhaus.org` has three. */
export function partsIn(text: string): string[] {
  return folded(visible(text)).match(PART) ?? [];
}

/** Those of its parts that are no token of it. */
export function innerPartsIn(text: string): string[] {
  if (IS_PLAIN.test(text)) return [];
  const tokens = new Set(tokensIn(text).map(bare));
  return partsIn(text).filter((part) => !tokens.has(part));
}

export function isTelling(part: string): boolean {
  return !USUAL.has(part);
}

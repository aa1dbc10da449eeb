// How text falls into words, whether it is stored or looked for.

const BREAKS = /[\s_\p{Dash}]+/u;
const CORE = /[\p{L}\p{N}](?:.*[\p{L}\p{N}])?\p{M}*/su;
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

/** Less the punctuation at its edges, unless it has nothing else. */
export function bare(token: string): string {
  return CORE.exec(token)?.[0] ?? token;
}

/** Split at all punctuation, so that `zen.spamhaus.org` has three. */
export function partsIn(text: string): string[] {
  return folded(text).match(PART) ?? [];
}

export function isTelling(part: string): boolean {
  return !USUAL.has(part);
}

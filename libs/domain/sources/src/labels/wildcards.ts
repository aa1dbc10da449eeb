/** Gives the text and then what each `*` stands for, if the text fits. */
export type Matcher = (text: string) => string[] | undefined;

/**
 * A pattern in which `*` stands for any text, and letter case does not matter. Each `*` but the last
 * takes as little as it can, so nothing is tried twice, and the time is linear in the text's length.
 */
export function matcherOf(pattern: string): Matcher {
  const [head = '', ...parts] = fold(pattern).split('*');
  const tail = parts.pop();
  return (text) => {
    const folded = fold(text);
    if (tail === undefined) return folded === head ? [text] : undefined;
    if (!folded.startsWith(head) || !folded.endsWith(tail)) return undefined;

    const found = [text];
    let at = head.length;
    for (const part of parts) {
      const next = folded.indexOf(part, at);
      if (next < 0) return undefined;
      found.push(text.slice(at, next));
      at = next + part.length;
    }
    const end = text.length - tail.length;
    return at > end ? undefined : [...found, text.slice(at, end)];
  };
}

/**
 * Lower case with every letter in its place. The dotted capital I alone would become two, and a sigma
 * would depend on the letter after it.
 */
function fold(text: string): string {
  return text.replaceAll('\u0130', 'i').toLowerCase().replaceAll('\u03C2', '\u03C3');
}

export function countWildcards(pattern: string): number {
  return pattern.split('*').length - 1;
}

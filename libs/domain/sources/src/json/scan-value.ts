export interface ValueScan {
  /** `open` when the text ends first, and `broken` when no more text could make it JSON. */
  state: 'closed' | 'open' | 'broken';
  /** Where the scan stopped. */
  end: number;
  /** The deepest level that it met. */
  depth: number;
}

const STRING_STOP = /["\n]/g;

/**
 * Finds the end of the object or array at `start`, with no recursion. It checks only as much grammar
 * as it takes to notice that a record was cut off and the next has begun.
 */
export function scanValue(text: string, start: number): ValueScan {
  let [level, depth] = [0, 0];
  let previous = ',';
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    if (char <= ' ') continue;
    if (char === '"') {
      at = endOfString(text, at);
      if (text[at] === '\n') return { state: 'broken', end: at, depth };
    } else if (char === '{' || char === '[') {
      if (!',:['.includes(previous)) return { state: 'broken', end: at, depth };
      if (++level > depth) depth = level;
    } else if ((char === '}' || char === ']') && --level === 0) {
      return { state: 'closed', end: at + 1, depth };
    }
    previous = char;
  }
  return { state: 'open', end: text.length, depth };
}

/** At the closing quote, or else at the end of the line or the text. */
function endOfString(text: string, start: number): number {
  STRING_STOP.lastIndex = start + 1;
  while (STRING_STOP.test(text)) {
    const at = STRING_STOP.lastIndex - 1;
    if (text[at] === '\n' || (text[at] === '"' && !isEscaped(text, at))) return at;
  }
  return text.length;
}

function isEscaped(text: string, at: number): boolean {
  let backslashes = 0;
  while (text[at - backslashes - 1] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

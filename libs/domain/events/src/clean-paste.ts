/** They come along when text is copied from a web page or a chat. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const LABEL =
  /^(?:(?:to|cc|bcc|from|reply-to|e-?mail|recipient|rcpt(?: to)?|orig_to)\s*[:=]|mailto:)\s*/i;
/** A name may itself be an address, as Outlook writes one that has no other. */
const NAMED = /^(?:"[^"]*"|'[^']*'|[^<>@:=]*|[^\s<>]+@[^\s<>]+)\s*<\s*([^<>]+@[^<>\s]+)\s*>$/;
/** As old mail programs write it, with the name behind. */
const COMMENTED = /^(\S+@\S+)\s+\([^()]*\)$/;
const TRAILING = /[\s,;:.!?…，。；、]+$/u;
/** Each opening mark, and what closes it. */
const PAIRS = ['""', "''", '``', '<>', '()', '[]', '{}', '**', '“”', '‘’', '„“', '«»', '「」'];

/**
 * What is left of a paste without a display name, brackets, quotes, a label such as `To:`, trailing
 * punctuation and invisible marks.
 */
export function cleanPaste(paste: string): string {
  let text = visible(paste).replace(/\s+/g, ' ').trim();
  for (let shorter = peel(text); shorter !== text; shorter = peel(text)) text = shorter;
  return text;
}

export function visible(text: string): string {
  return text.replace(INVISIBLE, '');
}

function peel(text: string): string {
  const bare = text.replace(TRAILING, '').replace(LABEL, '');
  const inner = NAMED.exec(bare)?.[1] ?? COMMENTED.exec(bare)?.[1];
  if (inner) return inner.trim();
  const pair = PAIRS.find(([open = '', close = '']) => {
    const inside = bare.slice(1, -1);
    const isOne = open === close || inside.indexOf(open) <= inside.indexOf(close);
    return bare.length > 1 && bare.startsWith(open) && bare.endsWith(close) && isOne;
  });
  return pair ? bare.slice(1, -1).trim() : bare;
}

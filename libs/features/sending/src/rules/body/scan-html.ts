import { Tokenizer } from 'htmlparser2';

export interface Attribute {
  /** With its character references decoded. */
  value: string;
  /** Where the whole of `name="value"` stands in the source. */
  start: number;
  end: number;
}

export interface Scan {
  /** The attributes of each `a` and `area`, by their names in lower case. */
  anchors: Map<string, Attribute>[];
  /** Where the last `</body>` begins, or else the end of the source. */
  bodyEnd: number;
}

/**
 * Finds places in the source and builds no tree. Mail is full of markup for one client or another
 * that would not survive being parsed and written out again.
 */
export function scanHtml(html: string): Scan {
  const scan: Scan = { anchors: [], bodyEnd: html.length };
  const nameAt = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const ignore = (): void => undefined;
  let anchor: Map<string, Attribute> | undefined;
  let attribute = { name: '', value: '', start: 0 };
  const endTag = (): void => {
    if (anchor) scan.anchors.push(anchor);
  };

  const tokenizer = new Tokenizer(
    { decodeEntities: true },
    {
      onopentagname: (start, end) => {
        anchor = ['a', 'area'].includes(nameAt(start, end)) ? new Map() : undefined;
      },
      onattribname: (start, end) => (attribute = { name: nameAt(start, end), value: '', start }),
      onattribdata: (start, end) => (attribute.value += html.slice(start, end)),
      onattribentity: (codePoint) => (attribute.value += String.fromCodePoint(codePoint)),
      onattribend: (_quote, end) => {
        const { name, value, start } = attribute;
        // Of two attributes with one name, a browser takes the first.
        if (!anchor?.has(name)) anchor?.set(name, { value, start, end });
      },
      onopentagend: endTag,
      onselfclosingtag: endTag,
      onclosetag: (start, end) => {
        if (nameAt(start, end) === 'body') scan.bodyEnd = html.lastIndexOf('</', start);
      },
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onprocessinginstruction: ignore,
      ontext: ignore,
      ontextentity: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return scan;
}

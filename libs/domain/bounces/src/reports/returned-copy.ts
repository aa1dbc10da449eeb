import { Fields } from './fields';
import { MAX_HEADER_BYTES } from './limits';

/** The line with which a server introduces the message that it returns. */
const INTRODUCTION =
  /^[\s>*=|-]{0,40}(?:(?:this|below this line|below|the following|here|included|attached|enclosed) (?:is|are) (?:a copy of|the (?:original|headers?))|(?:the )?(?:original|returned|unsent|undelivered|forwarded) (?:message|mail)(?: headers?| information| as)?(?: follows?)?[\s:.*=|-]{0,60}$|(?:the )?(?:message )?headers? (?:of .{0,40})?(?:follows?|is following))/i;
/** Fields that begin a message's header, and that a notice has no reason to quote. */
const TRACE_FIELD = /^[> ]{0,4}(?:received|return-path|dkim-signature|x-received|arc-seal):/i;
const FIELD = /^[> ]{0,4}[a-z][\w-]{0,75}:/i;

/** Parts a text into the server's own words and the copy of the message that follows them. */
export function splitAtReturnedCopy(text: string): [notice: string, copy: string] {
  const lines = text.split('\n');
  const at = lines.findIndex((line) => INTRODUCTION.test(line) || TRACE_FIELD.test(line));
  return at < 0 ? [text, ''] : [lines.slice(0, at).join('\n'), lines.slice(at).join('\n')];
}

/** The header of a returned copy, which may be quoted and may follow a few lines of preamble. */
export function headerOfCopy(copy: string): Fields {
  const header: string[] = [];
  for (const paragraph of copy.slice(0, MAX_HEADER_BYTES).split(/\n[> \t]{0,8}\n/, 4)) {
    const lines = paragraph.split('\n');
    const first = lines.findIndex((line) => FIELD.test(line));
    if (first < 0) continue;
    const margin = /^[> ]*/.exec(lines[first] ?? '')?.[0] ?? '';
    const unquoted = (line: string): string =>
      line.startsWith(margin) ? line.slice(margin.length) : line;
    header.push(lines.slice(first).map(unquoted).join('\n'));
    // Anything later is the body, where a line such as "To: Ann" is not a field.
    if (/^[> ]{0,4}(?:from|message-id|received):/im.test(paragraph)) break;
  }
  return Fields.parse(header.join('\n'));
}

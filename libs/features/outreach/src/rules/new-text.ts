const MAX_LENGTH = 4000;

/** Where the quoted mail or the signature starts. Clients wrap a long "On … wrote:" once. */
const END = new RegExp(
  `^[ \\t]*(?:${[
    '(?:On|Le|El|Il|Em) .{1,200}(?:\\n.{0,200})?(?:wrote|a écrit|escribió|ha scritto|escreveu) ?: *$',
    '(?:Am|Op) .{1,200}(?:schrieb|schreef).{0,200}(?:\\n.{0,200})?: *$',
    '-{2,20} ?(?:Original|Forwarded|Ursprüngliche|Message d).{0,30}--',
    '\\*?(?:From|Von|De|Van) ?:.{1,300}\\n+ *\\*?(?:Sent|Date|To|Gesendet|Envoyé|Enviado|Verzonden) ?:',
    '_{20}|-- ?$|Sent from my ',
  ].join('|')})`,
  'im',
);

/** What the writer of a reply added: its text without the quote and the signature. */
export function newText(text: string): string {
  const start = text.slice(0, 4 * MAX_LENGTH).replaceAll('\r\n', '\n');
  return start
    .slice(0, END.exec(start)?.index)
    .split('\n')
    .filter((line) => !line.trimStart().startsWith('>'))
    .join('\n')
    .trim()
    .slice(0, MAX_LENGTH);
}

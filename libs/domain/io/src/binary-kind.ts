/** Enough to tell by. */
const SAMPLE_BYTES = 4096;

/** How each starts, read as Latin-1. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'a JPEG image'],
  [/^\x89PNG/, 'a PNG image'],
  [/^(?:GIF8[79]a|RIFF.{4}WEBP|.{4}ftyp(?:hei|avif))/s, 'an image'],
  [/^%PDF-/, 'a PDF document'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an Outlook message or an office document; save a mail as .eml'],
  [/^(?:7z\xbc\xaf|Rar!|.{257}ustar)/s, 'an archive; unpack it first'],
];
/** Without NUL and ESC, which a log has after a crash or when it is coloured. */
const CONTROLS = /(?![\0\t\n\r])[^ -\xff](?!\[)/g;

/** What an unpacked file seems to be, by its start, if that is no text. */
export function binaryKindOf(head: Buffer): string | undefined {
  const bytes = head.toString('latin1', 0, SAMPLE_BYTES);
  const [, signed] = SIGNATURES.find(([start]) => start.test(bytes)) ?? [];
  // One byte in nine is a control character where bytes are random.
  const isBinary = (bytes.match(CONTROLS)?.length ?? 0) > Math.max(3, bytes.length / 50);
  return signed ?? (isBinary ? 'a binary file' : undefined);
}

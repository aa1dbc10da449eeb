import { Readable } from 'node:stream';
import { InputError } from '@mailtrail/events';
import { unpack } from '@mailtrail/io';

/** Enough to tell by, also of a compressed file. */
export const HEAD_BYTES = 4096;

/** How each starts, read as Latin-1. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xff\xd8\xff/, 'a JPEG image'],
  [/^\x89PNG/, 'a PNG image'],
  [/^(?:GIF8[79]a|RIFF.{4}WEBP|.{4}ftyp(?:hei|avif))/s, 'an image'],
  [/^%PDF-/, 'a PDF document'],
  [/^PK.*(?:\[Content_Types\]\.xml|_rels\/|xl\/|opendocument)/s, 'an office document'],
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an Outlook message or an office document; save a mail as .eml'],
  [/^(?:7z\xbc\xaf|Rar!|.{257}ustar)/s, 'an archive; unpack it first'],
];
/** Without NUL and ESC, which a log has after a crash or when it is coloured. */
const CONTROLS = /(?![\0\t\n\r])[^ -\xff](?!\[)/g;

/** What a file that could not be read seems to be, by its start, if that is no text. */
export async function otherKindOf(head: Buffer): Promise<string | undefined> {
  const content = await contentOf(head);
  const bytes = (content ?? head).toString('latin1');
  const [, signed] = SIGNATURES.find(([start]) => start.test(bytes)) ?? [];
  // One byte in nine is a control character where bytes are random.
  const isBinary = content && (bytes.match(CONTROLS)?.length ?? 0) > bytes.length / 50;
  return signed ?? (isBinary ? 'a binary file' : undefined);
}

/** Nothing if it cannot be unpacked, which has a message of its own. */
async function contentOf(head: Buffer): Promise<Buffer | undefined> {
  try {
    for await (const start of unpack(Readable.from([head]))) return start.subarray(0, HEAD_BYTES);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

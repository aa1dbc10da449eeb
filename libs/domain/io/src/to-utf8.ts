import { peek, type Bytes } from './peek';

/** Re-encodes UTF-16, which is what PowerShell and Notepad write, and lets anything else pass. */
export async function* toUtf8(input: Bytes): AsyncGenerator<Buffer> {
  const { head, whole } = await peek(input, 8);
  const encoding = utf16Of(head);
  if (!encoding) {
    yield* whole;
    return;
  }
  const decoder = new TextDecoder(encoding);
  for await (const chunk of whole) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

export function utf16Of(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const start = head.toString('hex', 0, 8);
  // With no byte-order mark, ASCII text shows as a zero in every other byte.
  if (/^(fffe|((?!00)..00){4})/.test(start)) return 'utf-16le';
  if (/^(feff|(00(?!00)..){4})/.test(start)) return 'utf-16be';
  return undefined;
}

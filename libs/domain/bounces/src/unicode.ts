/**
 * Undoes what editors and PowerShell do to a text file: drops a byte-order mark, and turns UTF-16
 * into UTF-8. Other bytes pass unchanged, since mail declares its own character sets.
 */
export function withoutUnicodeMarks(bytes: Uint8Array): Buffer {
  const [first, second, third] = bytes;
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (first === 0xef && second === 0xbb && third === 0xbf) return buffer.subarray(3);
  // With no mark, UTF-16 shows in the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return from('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return from('utf-16be');
  return buffer;

  function from(encoding: string): Buffer {
    return Buffer.from(new TextDecoder(encoding).decode(bytes));
  }
}

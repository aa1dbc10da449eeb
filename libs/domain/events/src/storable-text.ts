/**
 * Cuts outside text to a length and replaces what PostgreSQL cannot store: NUL, which real logs
 * contain, and half of a surrogate pair, which the cut itself can leave.
 */
export function storableText(text: string, maxLength: number): string {
  const cut = text.slice(0, maxLength).toWellFormed();
  return cut.includes('\0') ? cut.replaceAll('\0', '\ufffd') : cut;
}

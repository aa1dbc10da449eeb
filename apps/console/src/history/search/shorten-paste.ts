/** The most that the search takes. */
const MAX_LENGTH = 1000;

/** The fields in which a bounce mail says whom it is about. */
const FAILED = /(?<=(?:final-recipient: *rfc822;|x-failed-recipients:)\s*)\S+@\S+/gi;
const ADDRESS_OR_ID = /\S+@\S+|\b(?=\w*\d)(?=\w*[a-z])\w{8,}\b/gi;

/** A whole mail is too long to look for, and its start is seldom what tells it from others. */
export function shortenPaste(paste: string): string {
  if (paste.length <= MAX_LENGTH) return paste;
  // A word longer than this is an attachment's, and would be slow to look through.
  const text = paste.replace(/\S{300,}/g, ' ');
  const words = text.match(FAILED) ?? text.match(ADDRESS_OR_ID) ?? text.split(/\s+/);
  let short = '';
  for (const word of new Set(words)) {
    if (short.length + word.length < MAX_LENGTH) short += ` ${word}`;
  }
  return short.trim() || paste.slice(0, MAX_LENGTH);
}

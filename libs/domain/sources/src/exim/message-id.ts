/** Exim's id for a message: 6-6-2 characters, and 6-11-4 since version 4.97. */
export const MESSAGE_ID =
  '[0-9A-Za-z]{6}-(?:[0-9A-Za-z]{6}-[0-9A-Za-z]{2}|[0-9A-Za-z]{11}-[0-9A-Za-z]{4})';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const MADE_UP_HEADER = new RegExp(`^E(${MESSAGE_ID})@`);

/** An id starts with the second in which the message began to arrive. */
export function timeIn(id: string): number {
  // Where file names ignore case the base is 36, and in that base the present starts with a letter.
  const base = /^[A-Z]/.test(id) ? 36 : 62;
  let seconds = 0;
  for (const digit of id.slice(0, 6)) seconds = seconds * base + DIGITS.indexOf(digit);
  return seconds * 1000;
}

/** The id inside a Message-ID that Exim added to a message, and by default does not log. */
export function eximIdIn(messageIdHeader: string): string | undefined {
  return MADE_UP_HEADER.exec(messageIdHeader)?.[1];
}

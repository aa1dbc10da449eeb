import { looksLikeMbox, splitMbox } from '@mailtrail/bounces';
import type { Bytes } from '@mailtrail/io';

/** What fits in a record. A report comes first in its mail; the rest is the returned message. */
const KEPT_MAIL_BYTES = 800_000;

export interface MailPiece {
  format: 'mail';
  mail: Buffer;
  /** When it arrived, for a mail with no usable date. */
  reference: number;
  /** It came to the bounce address, where anyone can send anything, and not with a key. */
  isUntrusted?: boolean;
}

/** The mails of an mbox, or the one mail of any other file. */
export async function* mailsOf(head: Buffer, whole: Bytes): AsyncGenerator<Buffer> {
  if (!looksLikeMbox(head)) {
    yield await keptPartOf(whole);
    return;
  }
  for await (const mail of splitMbox(whole)) yield Buffer.from(mail.subarray(0, KEPT_MAIL_BYTES));
}

/** Reads a mail to its end, and keeps its start. */
export async function keptPartOf(mail: Bytes): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of mail) {
    if (length < KEPT_MAIL_BYTES) chunks.push(chunk);
    length += chunk.length;
  }
  return Buffer.concat(chunks).subarray(0, KEPT_MAIL_BYTES);
}

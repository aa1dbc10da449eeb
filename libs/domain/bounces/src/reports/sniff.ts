import { withoutUnicodeMarks } from '../unicode';

/** How many of a file's first bytes these checks look at. */
export const SNIFF_BYTES = 4096;

const FIELD = /^[a-z][\w.-]{0,75}:/i;
const MAIL_FIELDS =
  /^(?:received|return-path|delivered-to|message-id|mime-version|content-type|from|to|subject|date|dkim-signature|arc-seal|authentication-results|x-[\w-]{1,75}):/gim;

/** Whether a file starts with a mail header. An mbox does too, after its first line. */
export function looksLikeMail(firstBytes: Uint8Array): boolean {
  const [header = ''] = startOf(firstBytes)
    .replace(/^From .*\r?\n?/, '')
    .split(/\n\r?\n/, 1);
  // A damaged first line is forgiven where the rest leaves no doubt.
  return (header.match(MAIL_FIELDS)?.length ?? 0) >= (FIELD.test(header) ? 1 : 3);
}

export function looksLikeMbox(firstBytes: Uint8Array): boolean {
  return startOf(firstBytes).startsWith('From ') && looksLikeMail(firstBytes);
}

function startOf(bytes: Uint8Array): string {
  return withoutUnicodeMarks(bytes.subarray(0, SNIFF_BYTES)).toString('latin1').trimStart();
}

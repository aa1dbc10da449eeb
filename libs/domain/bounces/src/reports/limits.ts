/** A report says what it has to say first. What lies beyond this is the returned message's body. */
export const MAX_MAIL_BYTES = 1024 * 1024;
export const MAX_HEADER_BYTES = 256 * 1024;
export const MAX_NESTING = 20;
export const MAX_PARTS = 200;
export const MAX_RECIPIENTS = 1000;
/** Characters kept of a diagnostic or a subject. */
export const MAX_TEXT_LENGTH = 2000;

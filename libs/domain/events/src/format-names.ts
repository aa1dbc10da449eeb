/** In the order in which they are tried on input that does not name its format. */
export const LOG_FORMAT_NAMES = [
  'maillog',
  'postfix',
  'exim',
  'kumomta',
  'powermta',
  'sparkpost',
  'ses',
  'sendgrid',
  'mailgun',
  'postmark',
  'mailtrail',
] as const;
export type LogFormatName = (typeof LOG_FORMAT_NAMES)[number];

/** `mail` is a bounce or complaint mail, or an mbox of them. */
export const FORMAT_NAMES = [...LOG_FORMAT_NAMES, 'mail'] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

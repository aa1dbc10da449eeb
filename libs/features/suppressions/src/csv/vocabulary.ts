// The words that lists use, as `wordIn` gives them.
import type { SuppressionReason } from '@mailtrail/events';

/** Names of the column of addresses, the surest first. */
export const ADDRESS_COLUMNS = [
  'email',
  'emailaddress',
  'emails',
  'emailaddresses',
  'recipient',
  'recipientemail',
  'recipientaddress',
  'contactemail',
  'subscriberemail',
  'emailadresse',
  'adresseemail',
  'correoelectrónico',
  'mail',
  'address',
];

/** Names of columns in which people say why an address is listed, in any words. */
export const PROSE_COLUMNS = ['suppressionreason', 'reason'];

/** Names of columns that may say why an address is listed, the surest first. */
export const REASON_COLUMNS = [...PROSE_COLUMNS, 'bouncetype', 'status', 'type'];

/** Names of columns that people add to a provider's export. */
export const NOTE_COLUMNS = ['note', 'notes', 'comment', 'comments'];

const WORDS: Record<SuppressionReason | 'none', string> = {
  hard_bounce: `hardbounce hardbounced hard bounce bounced bouncerule permanent cleaned invalid
    invalidemail`,
  complaint: `complaint complained spam spamcomplaint spamreport spamreported markedasspam abuse fbl`,
  unsubscribe: `unsubscribe unsubscribed unsub optout optedout listunsubscribe unsubscribelink
    oneclickunsubscribe`,
  manual: `manual manualsuppression manuallyadded usersuppressed suppressed custom compliance`,
  none: `subscribed resubscribed active pending delivered soft softbounce softbounced transient`,
};

/** `none` is said of an address that can be mailed. */
export const MEANINGS = new Map(
  Object.entries(WORDS).flatMap(([meaning, words]) =>
    words.split(/\s+/).map((word) => [word, meaning as keyof typeof WORDS]),
  ),
);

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

/** Other names of a column of addresses, such as "Work Email". */
export const MAIL_COLUMN = /mail(?:address)?$/;

/** Names of columns in which people say why an address is listed, in any words. */
export const PROSE_COLUMNS = ['suppressionreason', 'reason'];

/** Names of columns that may say why an address is listed, the surest first. */
export const REASON_COLUMNS = [...PROSE_COLUMNS, 'bouncetype', 'status', 'type'];

/** Names of columns that a list of people has, and no provider's list of suppressions. */
export const PERSON_COLUMN =
  /^(?:first|last|full|given|family|sur|nick|display|contact|customer|[fl])?name$|^(?:first|last|vorname|nachname|nom|prénom|nombre|title|jobtitle|department|street|city|zip|postcode|plan)$|company|organi[sz]ation|phone|mobile/;

/** Names of columns whose address is not that of the person whom the row is about. */
export const THIRD_PARTY_COLUMN =
  /(?:^|ed|set|sent)by(?:user|e?mail|address)*$|^(?:from|b?cc|rep)(?:e?mail|address|addr)*$|(?:mail|sent|envelope|header)from|sender|owner|manager|supervisor|assistant|admin|agent|author|creator|operator|approver|reporter|referrer|assigne[ed]|salesrep|replyto|returnpath/;

/** `none` is said of an address that can be mailed. */
export type Meaning = SuppressionReason | 'none';

const WORDS: Record<Meaning, string> = {
  hard_bounce: `hardbounce hardbounced hard bounce bounced bouncerule permanent cleaned invalid
    invalidemail`,
  complaint: `complaint complained spam spamcomplaint spamreport spamreported markedasspam abuse fbl`,
  unsubscribe: `unsubscribe unsubscribed unsub optout optedout listunsubscribe unsubscribelink
    oneclickunsubscribe`,
  manual: `manual manualsuppression manuallyadded usersuppressed suppressed custom compliance`,
  none: `subscribed resubscribed active pending delivered soft softbounce softbounced transient`,
};

export const MEANINGS = new Map(
  Object.entries(WORDS).flatMap(([meaning, words]) =>
    words.split(/\s+/).map((word) => [word, meaning as Meaning]),
  ),
);

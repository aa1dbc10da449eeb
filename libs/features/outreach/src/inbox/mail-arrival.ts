import type { MailboxRow } from '../rows';

/** Where an inbound mail was found. */
export interface MailArrival {
  mailbox: MailboxRow;
  uid: number;
  /** Sentiment is left to the endpoint, and not settled at once by the rules. */
  usesEndpoint: boolean;
}

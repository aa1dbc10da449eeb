/** One recipient's copy of a message that is known to have been sent. */
export interface SentCopy {
  emailId: string;
  acceptedAt: number;
  address: string;
  /** The time of the last that is known of it. */
  lastAt: number;
}

export interface Delivery extends SentCopy {
  from?: string;
  subject?: string;
}

/** The stored timelines. They reach further back than a reader's own state, but lag behind it. */
export interface History {
  /** The copies of the messages with a Message-ID: those to these addresses first, and then a few. */
  copiesOf(messageId: string, addresses: string[]): Promise<SentCopy[]>;
  lastDeliveryTo(
    address: string,
    period: { from: number; to: number },
  ): Promise<Delivery | undefined>;
}

export const NO_HISTORY: History = {
  copiesOf: () => Promise.resolve([]),
  lastDeliveryTo: () => Promise.resolve(undefined),
};

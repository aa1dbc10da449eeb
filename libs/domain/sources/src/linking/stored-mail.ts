/** One recipient's copy of a message that is known to have been sent. */
export interface SentCopy {
  emailId: string;
  acceptedAt: number;
  address: string;
  /** The time of the last that is known of it. */
  lastAt: number;
  /** Its message has a subaccount, as `customerOf` gives it. */
  isCustomers?: boolean;
}

export interface StoredCopy extends SentCopy {
  from?: string;
  subject?: string;
}

/** How many copies to other addresses an answer about a Message-ID may hold, at least. */
export const OTHER_COPIES = 20;

export interface CopiesQuestion {
  messageId: string;
  /** The copies to these come first. */
  addresses: string[];
}

/** Times are in milliseconds, and both ends count. */
export interface DeliveryQuestion {
  address: string;
  from: number;
  to: number;
}

/**
 * What linking asks of history, which reaches further back than a reader's own state, but lags
 * behind it. There is one answer for each question, in their order.
 */
export interface StoredMail {
  /** The copies of the messages with a Message-ID, newest first, less those that were rejected. */
  findCopies(workspaceId: string, questions: CopiesQuestion[]): Promise<StoredCopy[][]>;
  findLastDeliveries(
    workspaceId: string,
    questions: DeliveryQuestion[],
  ): Promise<(StoredCopy | undefined)[]>;
}

export const NO_STORED_MAIL: StoredMail = {
  findCopies: (_, questions) => Promise.resolve(questions.map(() => [])),
  findLastDeliveries: (_, questions) => Promise.resolve(questions.map(() => undefined)),
};

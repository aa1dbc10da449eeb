import {
  addressKey,
  RECIPIENT_ROLES,
  type Category,
  type MessageLabels,
  type Metadata,
  type RecipientRole,
  type Tag,
} from '@mailtrail/events';

/** What tells a recipient's fate: the relay's `answer`, or the relay's `log` as it is ingested. */
export const OUTCOME_SOURCES = ['answer', 'log'] as const;
export type OutcomeSource = (typeof OUTCOME_SOURCES)[number];

export interface NamedAddress {
  email: string;
  name?: string;
}

/** A message that the API took, less its content. Stored as JSON for as long as its events. */
export interface Send extends Record<RecipientRole, NamedAddress[]> {
  workspace_id: string;
  /** Its time is when the message is due, so whatever carries the id also carries that. */
  id: string;
  created_at: string;
  scheduled_at?: string;
  message_id_header: string;
  outcome_source: OutcomeSource;
  from: NamedAddress;
  reply_to: NamedAddress[];
  subject: string;
  category: Category;
  tags: Tag[];
  metadata?: Metadata;
  labels: MessageLabels;
  track_opens: boolean;
  track_clicks: boolean;
  attachments: { filename: string; content_type?: string; content_id?: string; size: number }[];
}

/** What it takes to build the mail. Stored as JSON until the last recipient is done with. */
export interface Content {
  html?: string;
  text?: string;
  amp_html?: string;
  headers: Record<string, string>;
  attachments: { filename: string; content: string; content_type?: string; content_id?: string }[];
  /** The base of its tracking links. */
  public_url: string;
}

export interface SendRecipient {
  /** Its place among the send's recipients, which is short enough for a return path. */
  position: number;
  address: string;
  role: RecipientRole;
}

/** An address that is given twice gets one copy, in the first of its roles. */
export function recipientsOf(send: Pick<Send, RecipientRole>): SendRecipient[] {
  const byKey = new Map<string, SendRecipient>();
  for (const role of RECIPIENT_ROLES) {
    for (const { email: address } of send[role]) {
      const key = addressKey(address);
      if (!byKey.has(key)) byKey.set(key, { position: byKey.size, address, role });
    }
  }
  return [...byKey.values()];
}

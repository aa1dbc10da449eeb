import { addressKey, remembering, uuidOf } from '@mailtrail/events';

/** Where a record stands: its workspace as a UUID, and its address in the compared form. */
export interface Place {
  workspace_id: string;
  email: string;
}

const workspaceUuidOf = remembering(uuidOf);

export function placeOf(event: { workspace_id: string; recipient: string }): Place {
  return { workspace_id: workspaceUuidOf(event.workspace_id), email: addressKey(event.recipient) };
}

export const keyOf = ({ workspace_id, email }: Place): string => workspace_id + email;

/** The latest account of one bounce. Its ids are UUIDs. */
export interface Bounce {
  /** That of its event. A bounce that is known only from a record has the record's. */
  id: string;
  /** Of two accounts, that whose version sorts later holds. Empty if known only from a record. */
  version: string;
  /** A `run` stands for enough soft bounces. `none` has been withdrawn, or is of another type. */
  kind: 'hard' | 'soft' | 'run' | 'none';
  occurred_at: string;
  email_id: string | null;
  recipient_id: string | null;
  /** Absent if it was stored before this was noted. */
  subaccount_id?: string | null;
  description: string | null;
  /** It occurred at some time up to `occurred_at`. */
  is_undated?: boolean;
  /** The events that told of the same bounce before this one did. */
  replaces?: string[];
  /** A person has removed the record since it was known. */
  is_dismissed?: boolean;
}

/** A delivery that shows that an address works. */
export interface Proof {
  eventId: string;
  deliveredAt: string;
}

/** What is known for and against one address. */
export interface Evidence {
  /** The earliest first. */
  bounces: Bounce[];
  /** The earliest first. They are remembered because history expires. */
  proofs: Proof[];
}

/** An address's `hard_bounce` record, as stored. */
export interface BounceRecord extends Place {
  id: string;
  is_automatic: boolean;
  /** It was automatic until an import that can still be undone, so its evidence is still followed. */
  is_taken_over?: boolean;
  is_provisional: boolean;
  source_email_id: string | null;
  source_recipient_id: string | null;
  source_subaccount_id: string | null;
  bounced_at: string | null;
  bounce_description: string | null;
  created_at: string;
}

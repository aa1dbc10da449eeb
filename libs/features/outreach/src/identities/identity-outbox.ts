import type { Database } from '@mailtrail/database';
import { TOPICS, type IdentityEvent } from '@mailtrail/events';
import { drainOutbox, type Outbox } from '@mailtrail/platform';
import type { Stream } from '@mailtrail/stream';

export const IDENTITY_OUTBOX: Outbox<IdentityEvent> = {
  table: 'identity_outbox',
  topic: TOPICS.identities,
  keyOf: ({ workspace_id, identity }) => `${workspace_id} ${identity}`,
};

/** Publishes the oldest of the identities' events, in order. Answers true if more may be waiting. */
export function drainIdentityOutbox(database: Database, stream: Stream): Promise<boolean> {
  return drainOutbox(database, stream, IDENTITY_OUTBOX);
}

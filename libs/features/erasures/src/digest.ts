import { createHmac } from 'node:crypto';
import type { SecretBox } from '@mailtrail/database';
import { addressKey } from '@mailtrail/events';

export type Digester = (workspaceId: string, address: string) => string;

/** Keyed, so that a copy of the database is not enough to test a guess at who was erased. */
export function digester(secrets: SecretBox): Digester {
  const key = secrets.keyFor('erasures');
  return (workspaceId, address) =>
    createHmac('sha256', key)
      .update(`${workspaceId} ${addressKey(address)}`)
      .digest('hex');
}

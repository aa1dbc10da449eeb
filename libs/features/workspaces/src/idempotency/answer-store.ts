import { Injectable } from '@nestjs/common';
import { Database, deleteBatch, SecretBox } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { Chores, Logger } from '@mailtrail/platform';

/** A running request renews its hold, so this is how long a killed process blocks a retry. */
export const HOLD = 30_000;
const LIFETIME = '24 hours';

export interface Holder {
  workspaceId: string;
  key: string;
  requestId: string;
}

export interface StoredAnswer {
  status: number;
  contentType?: string;
  body: string;
}

export type KeyClaim =
  | { state: 'held' }
  | { state: 'running' }
  | { state: 'answered'; fingerprint: Buffer; answer: StoredAnswer };

const OWN_ROW = 'workspace_id = $1 AND key = $2 AND request_id = $3 AND sealed_answer IS NULL';
const HELD_UNTIL = `now() + interval '${HOLD} milliseconds'`;

/** The answers to requests that had an Idempotency-Key. They are sealed, since some show a secret. */
@Injectable()
export class AnswerStore extends Chores {
  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
    logger: Logger,
  ) {
    super(logger);
    this.repeat({ name: 'idempotency expiry', interval: 600_000 }, () =>
      deleteBatch(database, {
        table: 'idempotency_keys',
        where: 'expires_at < now()',
        limit: 10_000,
      }),
    );
  }

  async claim(holder: Holder): Promise<KeyClaim> {
    const taken = await this.database.query(
      `INSERT INTO idempotency_keys AS stored VALUES ($1, $2, $3, ${HELD_UNTIL})
       ON CONFLICT (workspace_id, key) DO UPDATE
         SET request_id = $3, expires_at = ${HELD_UNTIL}, fingerprint = NULL, sealed_answer = NULL
         WHERE stored.expires_at < now()
       RETURNING 1`,
      parametersOf(holder),
    );
    if (taken.length > 0) return { state: 'held' };

    const [row] = await this.database.query<{ fingerprint: Buffer; sealed_answer: Buffer }>(
      `SELECT fingerprint, sealed_answer FROM idempotency_keys
       WHERE workspace_id = $1 AND key = $2 AND sealed_answer IS NOT NULL`,
      [uuidOf(holder.workspaceId), holder.key],
    );
    if (!row) return { state: 'running' };
    const answer = JSON.parse(
      this.secrets.unseal(row.sealed_answer, ownerOf(holder)),
    ) as StoredAnswer;
    return { state: 'answered', fingerprint: row.fingerprint, answer };
  }

  async renew(holder: Holder): Promise<void> {
    await this.database.query(
      `UPDATE idempotency_keys SET expires_at = ${HELD_UNTIL} WHERE ${OWN_ROW}`,
      parametersOf(holder),
    );
  }

  async keep(holder: Holder, fingerprint: Buffer, answer: StoredAnswer): Promise<void> {
    await this.database.query(
      `UPDATE idempotency_keys
       SET fingerprint = $4, sealed_answer = $5, expires_at = now() + interval '${LIFETIME}'
       WHERE ${OWN_ROW}`,
      [
        ...parametersOf(holder),
        fingerprint,
        this.secrets.seal(JSON.stringify(answer), ownerOf(holder)),
      ],
    );
  }

  async release(holder: Holder): Promise<void> {
    await this.database.query(
      `DELETE FROM idempotency_keys WHERE ${OWN_ROW}`,
      parametersOf(holder),
    );
  }
}

function parametersOf({ workspaceId, key, requestId }: Holder): string[] {
  return [uuidOf(workspaceId), key, requestId];
}

export function ownerOf({ workspaceId, key }: Omit<Holder, 'requestId'>): string {
  return `${workspaceId} ${key}`;
}

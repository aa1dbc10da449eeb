import { Injectable } from '@nestjs/common';
import { Database, deleteBatch, SecretBox } from '@mailtrail/database';
import { uuidOf } from '@mailtrail/events';
import { Chores, Logger } from '@mailtrail/platform';

/**
 * A running request renews its hold, so this is how long a killed process blocks a retry. It can be
 * short, since a request that has lost its hold cannot commit.
 */
export const HOLD = 5000;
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
  | { state: 'interrupted' }
  | { state: 'answered'; fingerprint: Buffer; answer: StoredAnswer };

interface KeyRow {
  fingerprint: Buffer;
  sealed_answer: Buffer | null;
  is_lapsed: boolean;
}

const OWN_ROW = 'workspace_id = $1 AND key = $2 AND request_id = $3 AND sealed_answer IS NULL';
/** A fingerprint with no answer marks work that cannot be undone, and so must not be begun again. */
const IS_FREE = `idempotency_keys.expires_at < now() AND (
  idempotency_keys.fingerprint IS NULL OR idempotency_keys.sealed_answer IS NOT NULL
  OR idempotency_keys.expires_at < now() - interval '${LIFETIME}'
)`;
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
        where: IS_FREE,
        limit: 10_000,
      }),
    );
  }

  /** Give `irrevocable`, the request's fingerprint, if its work is no part of a transaction. */
  async claim(holder: Holder, irrevocable?: Buffer): Promise<KeyClaim> {
    const taken = await this.database.query(
      `INSERT INTO idempotency_keys VALUES ($1, $2, $3, ${HELD_UNTIL}, $4)
       ON CONFLICT (workspace_id, key) DO UPDATE
         SET request_id = $3, expires_at = ${HELD_UNTIL}, fingerprint = $4, sealed_answer = NULL
         WHERE ${IS_FREE}
       RETURNING 1`,
      [...parametersOf(holder), irrevocable],
    );
    if (taken.length > 0) return { state: 'held' };

    const [row] = await this.database.query<KeyRow>(
      `SELECT fingerprint, sealed_answer, expires_at < now() AS is_lapsed FROM idempotency_keys
       WHERE workspace_id = $1 AND key = $2 AND fingerprint IS NOT NULL`,
      [uuidOf(holder.workspaceId), holder.key],
    );
    if (!row?.sealed_answer) return { state: row?.is_lapsed ? 'interrupted' : 'running' };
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

  /** Answers false if the key has passed to another request. */
  async keep(holder: Holder, fingerprint: Buffer, answer: StoredAnswer): Promise<boolean> {
    const kept = await this.database.query(
      `UPDATE idempotency_keys
       SET fingerprint = $4, sealed_answer = $5, expires_at = now() + interval '${LIFETIME}'
       WHERE ${OWN_ROW} RETURNING 1`,
      [
        ...parametersOf(holder),
        fingerprint,
        this.secrets.seal(JSON.stringify(answer), ownerOf(holder)),
      ],
    );
    return kept.length > 0;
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

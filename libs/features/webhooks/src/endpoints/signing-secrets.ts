import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database, SecretBox, type Sql } from '@mailtrail/database';
import { ConflictError, type Reach } from '@mailtrail/events';
import type { EndpointRow } from '../rules/endpoint';
import { SECRET_PREFIX } from '../rules/signature';
import { lockEndpoint } from './lock-endpoint.sql';

const OVERLAP = '24 hours';
/** Each one that still signs adds a signature to every request. */
const MAX_SECRETS = 5;

/** Makes endpoints' secrets. Each is given out once, and stored only sealed. */
@Injectable()
export class SigningSecrets {
  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
  ) {}

  async add(sql: Sql, { workspace_id, id }: EndpointRow): Promise<string> {
    const secret = SECRET_PREFIX + randomBytes(32).toString('base64');
    await sql.query(
      'INSERT INTO webhook_secrets (workspace_id, endpoint_id, sealed) VALUES ($1, $2, $3)',
      [workspace_id, id, this.box.seal(secret, id)],
    );
    return secret;
  }

  /** The old secret signs beside the new for a day, so a receiver can switch when it likes. */
  rotate(reach: Reach, id: string): Promise<string> {
    return this.database.transaction(async (sql) => {
      const endpoint = await lockEndpoint(sql, reach, id);
      const signing = await sql.query(
        `UPDATE webhook_secrets SET expires_at = least(expires_at, now() + $2::interval)
         WHERE endpoint_id = $1 AND expires_at > now()
         RETURNING expires_at`,
        [endpoint.id, OVERLAP],
      );
      if (signing.length >= MAX_SECRETS) {
        const message = `${MAX_SECRETS} secrets are signing already. Each stops ${OVERLAP} after it was replaced.`;
        throw new ConflictError(message, 'too_many_secrets');
      }
      return this.add(sql, endpoint);
    });
  }
}

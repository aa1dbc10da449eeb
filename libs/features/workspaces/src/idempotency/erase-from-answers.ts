import { sumOverBatches, type Database, type SecretBox } from '@mailtrail/database';
import { uuidOf, type ErasedAddress } from '@mailtrail/events';
import { ownerOf, type StoredAnswer } from './answer-store';

/** A redacted answer still stops a repeat of its request. One whose very key has the address goes. */
export function eraseFromAnswers(
  database: Database,
  address: ErasedAddress,
  secrets: SecretBox,
): Promise<number> {
  const { workspaceId } = address;
  const workspace = uuidOf(workspaceId);
  const text = 'SELECT key, sealed_answer FROM idempotency_keys WHERE workspace_id = $1';

  return sumOverBatches<{ key: string; sealed_answer: Buffer | null }>(
    database,
    { text, parameters: [workspace], size: 200 },
    async (sql, rows) => {
      let changed = 0;
      for (const { key, sealed_answer } of rows) {
        if (address.isIn(key)) {
          await sql.query('DELETE FROM idempotency_keys WHERE workspace_id = $1 AND key = $2', [
            workspace,
            key,
          ]);
          changed++;
        } else if (sealed_answer) {
          const owner = ownerOf({ workspaceId, key });
          const answer = JSON.parse(secrets.unseal(sealed_answer, owner)) as StoredAnswer;
          const isJson = answer.body !== '' && answer.contentType?.includes('json');
          const body = isJson ? address.redactJson(answer.body) : address.redact(answer.body);
          if (body === answer.body) continue;
          await sql.query(
            `UPDATE idempotency_keys SET sealed_answer = $4
             WHERE workspace_id = $1 AND key = $2 AND sealed_answer = $3`,
            [
              workspace,
              key,
              sealed_answer,
              secrets.seal(JSON.stringify({ ...answer, body }), owner),
            ],
          );
          changed++;
        }
      }
      return changed;
    },
  );
}

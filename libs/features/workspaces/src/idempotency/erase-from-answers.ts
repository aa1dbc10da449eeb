import { readInBatches, type Database, type SecretBox, type Sql } from '@mailtrail/database';
import { uuidOf, type ErasureBatch } from '@mailtrail/events';
import { ownerOf, type StoredAnswer } from './answer-store';

interface KeyRow {
  key: string;
  sealed_answer: Buffer | null;
}

/** A redacted answer still stops a repeat of its request. One whose very key has an address goes. */
export async function eraseFromAnswers(
  database: Database,
  batch: ErasureBatch,
  secrets: SecretBox,
): Promise<void> {
  const text = 'SELECT key, sealed_answer FROM idempotency_keys WHERE workspace_id = $1';
  const session = database.session();
  try {
    for await (const rows of readInBatches<KeyRow>(session, 50, text, [uuidOf(batch.workspaceId)]))
      for (const row of rows) await eraseFromRow(session, batch, secrets, row);
  } finally {
    await session.release();
  }
}

async function eraseFromRow(
  sql: Sql,
  batch: ErasureBatch,
  secrets: SecretBox,
  { key, sealed_answer }: KeyRow,
): Promise<void> {
  const { workspaceId, addresses } = batch;
  const own = [uuidOf(workspaceId), key];
  const named = addresses.find((address) => address.isIn(key));
  if (named) {
    await sql.query('DELETE FROM idempotency_keys WHERE workspace_id = $1 AND key = $2', own);
    batch.count(named, 1);
  }
  if (named || !sealed_answer) return;

  const owner = ownerOf({ workspaceId, key });
  const answer = JSON.parse(secrets.unseal(sealed_answer, owner)) as StoredAnswer;
  const isJson = answer.body !== '' && answer.contentType?.includes('json');
  let content: unknown = isJson ? JSON.parse(answer.body) : answer.body;
  const mentioned = addresses.filter((address) => address.redact(content) !== content);
  if (mentioned.length === 0) return;

  for (const address of mentioned) content = address.redact(content);
  const body = isJson ? JSON.stringify(content) : content;
  await sql.query(
    `UPDATE idempotency_keys SET sealed_answer = $4
     WHERE workspace_id = $1 AND key = $2 AND sealed_answer = $3`,
    [...own, sealed_answer, secrets.seal(JSON.stringify({ ...answer, body }), owner)],
  );
  for (const address of mentioned) batch.count(address, 1);
}

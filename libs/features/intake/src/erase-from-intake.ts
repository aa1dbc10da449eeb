import { bytesIn, scrub, type Database } from '@mailtrail/database';
import type { ErasureBatch } from '@mailtrail/events';

/** Redacts what the readers remember and the sample lines, and deletes the unlinked reports. */
export async function eraseFromIntake(database: Database, batch: ErasureBatch): Promise<void> {
  await scrub<{ key: string; value: string }>(database, batch, {
    table: 'correlation_state',
    key: ['workspace_id', 'key'],
    columns: ['value'],
    text: `key || ' ' || value`,
    // An entry stays for the sake of the message's other recipients.
    revise: (row, address) =>
      [row.key, ...messageIdsIn(row.value)].some((name) => address.isIn(name))
        ? undefined
        : { ...row, value: address.redactJson(row.value) },
  });
  await scrub(database, batch, {
    table: 'line_counts',
    key: ['workspace_id'],
    columns: ['samples'],
  });
  await scrub<{ summary: object; mail: string }>(database, batch, {
    table: 'unlinked_reports',
    key: ['workspace_id', 'id'],
    columns: ['summary', 'mail'],
    text: `summary::text || ' ' || encode(mail, 'escape')`,
    revise: (row, address) =>
      address.redact(row.summary) !== row.summary || address.isIn(bytesIn(row.mail).toString())
        ? undefined
        : row,
    rowsAtOnce: 20,
  });
}

/**
 * A reader knows an entry again by its Message-ID. Were that redacted, the same log would make a
 * second message, whereas with no entry at all it makes the same one.
 */
function messageIdsIn(json: string): string[] {
  const ids: string[] = [];
  JSON.parse(json, (name, value: unknown) => {
    if (name === 'messageIds') ids.push(...(value as string[]));
    return value;
  });
  return ids;
}

import { bytesIn, scrub, type Database } from '@mailtrail/database';
import type { ErasedAddress } from '@mailtrail/events';

/** Redacts what the readers remember and the sample lines, and deletes the unlinked reports. */
export async function eraseFromIntake(database: Database, address: ErasedAddress): Promise<number> {
  const state = await scrub<{ key: string; value: string }>(database, address, {
    table: 'correlation_state',
    key: ['workspace_id', 'key'],
    columns: ['value'],
    text: `key || ' ' || value`,
    // An entry stays for the sake of the message's other recipients.
    revise: (row) =>
      [row.key, ...messageIdsIn(row.value)].some((name) => address.isIn(name))
        ? undefined
        : { ...row, value: address.redactJson(row.value) },
  });
  const samples = await scrub(database, address, {
    table: 'line_counts',
    key: ['workspace_id'],
    columns: ['samples'],
  });
  const reports = await scrub<{ summary: object; mail: string }>(database, address, {
    table: 'unlinked_reports',
    key: ['workspace_id', 'id'],
    columns: ['summary', 'mail'],
    text: `summary::text || ' ' || encode(mail, 'escape')`,
    revise: (row) =>
      address.redact(row.summary) !== row.summary || address.isIn(bytesIn(row.mail).toString())
        ? undefined
        : row,
    rowsAtOnce: 20,
  });
  return state + samples + reports;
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

import { asBytea, bytesIn, Conditions, scrub, type Database } from '@mailtrail/database';
import { TOPICS, type ErasureBatch } from '@mailtrail/events';
import type { Settings } from '@mailtrail/settings';
import { Workspaces } from '@mailtrail/workspaces';

interface Letter {
  topic: string;
  reason: string;
  key: string | null;
  headers: Partial<Record<string, string>>;
  value: string;
}

/**
 * Redacts rather than deletes, since a letter may hold many lines. A record that is too broken to
 * name its workspace could be anyone's, and is redacted too.
 */
export async function eraseFromDeadLetters(
  database: Database,
  batch: ErasureBatch,
  { rawTopics }: Pick<Settings, 'rawTopics'>,
): Promise<void> {
  const first = await Workspaces.on(database).ensureDefault();
  const workspaceOf = ({ topic, headers }: Letter, value: Buffer): string | undefined => {
    const raw = rawTopics.find((each) => each.topic === topic);
    if (raw || topic === TOPICS.raw)
      return raw?.workspace ?? headers['mailtrail-workspace'] ?? first.id;
    return /"workspace_id":\s*"(ws_\w{26})"/.exec(value.toString())?.[1];
  };

  await scrub<Letter>(database, batch, {
    table: 'dead_letters',
    key: ['id'],
    columns: ['topic', 'reason', 'key', 'headers', 'value'],
    where: new Conditions(),
    text: `concat_ws(' ', reason, key, headers, encode(value, 'escape'))`,
    revise: (letter, address) => {
      const value = bytesIn(letter.value);
      if ((workspaceOf(letter, value) ?? address.workspaceId) !== address.workspaceId)
        return letter;
      return { ...address.redact(letter), value: asBytea(address.redactBytes(value)) };
    },
    rowsAtOnce: 1,
  });
}

import { DeadLetters, type LetterFilter, type LetterSummary } from '@mailtrail/dead-letters';
import { idPattern, InputError } from '@mailtrail/events';
import { print, table, warn } from '../output';
import type { SettingFlags } from '../read-settings';
import { recordDeed } from '../server/record-deed';
import { withDatabase } from '../server/with-database';

export interface LetterFlags extends SettingFlags {
  topic?: string;
  group?: string;
  reason?: string;
  since?: string;
}

export interface ListFlags extends LetterFlags {
  replayed?: boolean;
  limit: number;
  json?: boolean;
}

const HEADINGS = ['ID', 'FAILED', 'GROUP', 'ORIGIN', 'REASON', 'START'];

export function list(flags: ListFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const { limit, replayed = false, json } = flags;
    const page = await new DeadLetters(database).page({ ...filterOf(flags), replayed, limit });
    await print(
      json
        ? page.data.map((letter) => JSON.stringify(letter))
        : table([HEADINGS, ...page.data.map(rowOf)]),
    );
    if (page.next_cursor) warn(`these are the newest ${limit}; --limit shows more`);
  });
}

export function show(id: string, flags: SettingFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    await print([JSON.stringify(await get(new DeadLetters(database), id))]);
  });
}

/** With no ids it replays all that match the flags. */
export function replay(ids: string[], flags: LetterFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const letters = new DeadLetters(database);
    for (const id of ids) await get(letters, id);

    let count = 0;
    for (const id of ids.length > 0 ? ids : [undefined]) {
      await database.atomically(async () => {
        const replayed = await letters.replay({ ...filterOf(flags), id });
        const [subject, detail] = [id ?? 'all', { filter: filterOf(flags), count: replayed }];
        if (replayed > 0)
          await recordDeed(database, { action: 'dead_letter.replayed', subject, detail });
        count += replayed;
      });
    }
    await print([`Queued ${count} dead ${count === 1 ? 'letter' : 'letters'} for replay.`]);
  });
}

async function get(letters: DeadLetters, id: string): Promise<LetterSummary> {
  const letter = idPattern('dl').test(id) ? await letters.find(id) : undefined;
  if (letter) return letter;
  throw new InputError(`there is no dead letter ${id}; "mailtrail dead-letters list" shows them`);
}

function filterOf({ topic, group, reason, since }: LetterFlags): LetterFilter {
  return { topic, group, reason, failed_after: since };
}

function rowOf(letter: LetterSummary): string[] {
  const { id, failed_at, group, topic, partition, offset, reason, replay_error, preview } = letter;
  return [
    id,
    failed_at,
    group,
    `${topic}/${partition}@${offset}`,
    replay_error ? `not replayed: ${replay_error}` : reason,
    preview.slice(0, 60),
  ];
}

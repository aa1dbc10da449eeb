import { idPattern, InputError } from '@mailtrail/events';
import { Gaps, type Gap } from '@mailtrail/stream';
import { print, table, warn } from '../output';
import type { SettingFlags } from '../read-settings';
import { recordDeed } from '../server/record-deed';
import { withDatabase } from '../server/with-database';

export interface GapFlags extends SettingFlags {
  acknowledged?: boolean;
  limit: number;
  json?: boolean;
}

const HEADINGS = [
  'ID',
  'SINCE',
  'NOTICED',
  'GROUP',
  'PARTITION',
  'FIRST',
  'LAST',
  'RECORDS',
  'CAUSE',
];

export function list(flags: GapFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const { limit, acknowledged = false, json } = flags;
    const page = await new Gaps(database).page({ acknowledged, limit });
    await print(
      json
        ? page.data.map((gap) => JSON.stringify(gap))
        : table([HEADINGS, ...page.data.map(rowOf)]),
    );
    if (page.next_cursor) warn(`these are the newest ${limit}; --limit shows more`);
  });
}

/** With no ids it acknowledges all. */
export function acknowledge(ids: string[], flags: SettingFlags): Promise<void> {
  return withDatabase(flags, async (database) => {
    const gaps = new Gaps(database);
    for (const id of ids) {
      if (!idPattern('gap').test(id) || !(await gaps.has(id)))
        throw new InputError(`there is no gap ${id}; "mailtrail gaps list" shows them`);
    }
    const count = await database.atomically(async () => {
      const count = await gaps.acknowledge(ids.length > 0 ? ids : undefined);
      const subject = ids.join(', ') || 'all';
      if (count > 0)
        await recordDeed(database, { action: 'gap.acknowledged', subject, detail: { count } });
      return count;
    });
    await print([`Acknowledged ${count} ${count === 1 ? 'gap' : 'gaps'}.`]);
  });
}

function rowOf(gap: Gap): string[] {
  const { id, noticed_at, group, topic, partition, from_offset, to_offset, records, cause } = gap;
  const numbers = [from_offset, to_offset === null ? null : to_offset - 1, records].map((number) =>
    String(number ?? 'unknown'),
  );
  return [
    id,
    gap.missed_since ?? 'unknown',
    noticed_at,
    group,
    `${topic}/${partition}`,
    ...numbers,
    cause,
  ];
}

import { Conditions, paginate, type Page, type PageRequest, type Sql } from '@mailtrail/database';
import { idOf, uuidOf } from '@mailtrail/events';
import { z } from 'zod';
import { GAP_CAUSES, type GapCause } from './gap';

const ACKNOWLEDGED_KEPT = 1000;

export const gapSchema = z.object({
  id: z.string(),
  group: z.string(),
  topic: z.string(),
  partition: z.int(),
  cause: z.enum(Object.keys(GAP_CAUSES) as GapCause[]),
  explanation: z.string().describe('The cause, as a sentence.'),
  from_offset: z.int().nullable().describe('The first offset that was missed, if known.'),
  to_offset: z.int().nullable().describe('The first offset after the gap, if known.'),
  records: z.int().nullable().describe('The most that were missed, if known.'),
  missed_since: z.iso
    .datetime()
    .nullable()
    .describe('The time of the last record that the group read before it, if known.'),
  noticed_at: z.iso.datetime(),
  last_noticed_at: z.iso.datetime().describe('When it last grew.'),
  acknowledged_at: z.iso.datetime().nullable(),
});

export type Gap = z.output<typeof gapSchema>;

const COLUMNS = `id, consumer_group AS group, topic, partition, cause, from_offset::float8,
  to_offset::float8, records::float8, missed_since, noticed_at, last_noticed_at, acknowledged_at`;

/** The records that consumer groups have missed. Each gap is open until someone acknowledges it. */
export class Gaps {
  constructor(private readonly sql: Sql) {}

  page({ acknowledged, ...request }: PageRequest & { acknowledged?: boolean }): Promise<Page<Gap>> {
    return paginate(
      this.sql,
      {
        table: 'stream_gaps',
        select: COLUMNS,
        where: new Conditions().and('(acknowledged_at IS NOT NULL) = $?', acknowledged),
        orderBy: ['noticed_at', 'id'],
        direction: 'DESC',
        toItem: toGap,
      },
      request,
    );
  }

  async has(id: string): Promise<boolean> {
    return (await this.sql.query('SELECT FROM stream_gaps WHERE id = $1', [uuidOf(id)])).length > 0;
  }

  /** Acknowledges these, or else all, and counts those that were open. A later loss is a new gap. */
  async acknowledge(ids?: string[]): Promise<number> {
    const acknowledged = await this.sql.query(
      `UPDATE stream_gaps SET acknowledged_at = now()
       WHERE acknowledged_at IS NULL AND ($1::uuid[] IS NULL OR id = ANY ($1)) RETURNING true`,
      [ids?.map(uuidOf) ?? null],
    );
    await this.sql.query(
      `DELETE FROM stream_gaps WHERE id IN (
         SELECT id FROM stream_gaps WHERE acknowledged_at IS NOT NULL
         ORDER BY acknowledged_at DESC OFFSET $1
       )`,
      [ACKNOWLEDGED_KEPT],
    );
    return acknowledged.length;
  }

  countOpen(): Promise<(Pick<Gap, 'group' | 'topic' | 'cause'> & { count: number })[]> {
    return this.sql.query(
      `SELECT consumer_group AS group, topic, cause, count(*)::int
       FROM stream_gaps WHERE acknowledged_at IS NULL GROUP BY 1, 2, 3`,
    );
  }
}

function toGap(row: Omit<Gap, 'explanation'>): Gap {
  return gapSchema.parse({ ...row, id: idOf('gap', row.id), explanation: GAP_CAUSES[row.cause] });
}

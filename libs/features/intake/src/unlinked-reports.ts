import { Injectable } from '@nestjs/common';
import {
  columns,
  Database,
  deleteBatch,
  inWorkspace,
  paginate,
  type Page,
  type PageRequest,
  type Sql,
} from '@mailtrail/database';
import { BOUNCE_TYPES, idOf, storableText, uuidOf } from '@mailtrail/events';
import type { UnlinkedMail } from '@mailtrail/sources';
import { z } from 'zod';

// Anyone can send to a bounce address, so what is kept is bounded in size, number and age.
const KEPT_BYTES = 100_000;
const MAX_PER_WORKSPACE = 5000;
const LIFETIME_DAYS = 30;
const MAX_LISTED_RECIPIENTS = 20;

const text = z.string().nullable();

export const unlinkedReportSchema = z.object({
  id: z.string(),
  received_at: z.iso.datetime(),
  kind: z.enum(['bounce', 'complaint', 'auto_reply', 'delivered', 'not_bounce']),
  original_message_id: text,
  original_subject: text,
  recipients: z.array(
    z.object({ address: text, bounce_type: z.enum(BOUNCE_TYPES).nullable(), diagnostic: text }),
  ),
});

export type UnlinkedReport = z.output<typeof unlinkedReportSchema>;
type Summary = Omit<UnlinkedReport, 'id' | 'received_at'>;

/** Reads the mail that could be tied to no recipient. */
@Injectable()
export class UnlinkedReports {
  constructor(private readonly database: Database) {}

  page(workspaceId: string, request: PageRequest): Promise<Page<UnlinkedReport>> {
    return paginate(
      this.database,
      {
        table: 'unlinked_reports',
        select: 'id, received_at, summary',
        where: inWorkspace(workspaceId),
        orderBy: ['received_at', 'id'],
        direction: 'DESC',
        toItem: ({
          id,
          received_at,
          summary,
        }: {
          id: string;
          received_at: string;
          summary: Summary;
        }) => ({
          id: idOf('rep', id),
          received_at,
          ...summary,
        }),
      },
      request,
    );
  }

  async mail(workspaceId: string, id: string): Promise<Buffer | undefined> {
    const [row] = await this.database.query<{ mail: Buffer }>(
      'SELECT mail FROM unlinked_reports WHERE workspace_id = $1 AND id = $2',
      [uuidOf(workspaceId), uuidOf(id)],
    );
    return row?.mail;
  }
}

export async function keepReports(
  sql: Sql,
  workspaceId: string,
  mails: UnlinkedMail[],
): Promise<void> {
  if (mails.length === 0) return;
  await sql.query(
    `INSERT INTO unlinked_reports (workspace_id, id, summary, mail)
     SELECT $1, * FROM unnest($2::uuid[], $3::jsonb[], $4::bytea[])
     ON CONFLICT DO NOTHING`,
    [
      uuidOf(workspaceId),
      ...columns(
        mails,
        ({ id }) => uuidOf(id),
        (each) => JSON.stringify(summaryOf(each)),
        ({ mail }) => mail.subarray(0, KEPT_BYTES),
      ),
    ],
  );
  await sql.query(
    `DELETE FROM unlinked_reports WHERE workspace_id = $1 AND id IN (
       SELECT id FROM unlinked_reports WHERE workspace_id = $1
       ORDER BY received_at DESC, id DESC OFFSET ${MAX_PER_WORKSPACE}
     )`,
    [uuidOf(workspaceId)],
  );
}

export async function dropReports(sql: Sql, workspaceId: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await sql.query('DELETE FROM unlinked_reports WHERE workspace_id = $1 AND id = ANY ($2)', [
    uuidOf(workspaceId),
    ids.map(uuidOf),
  ]);
}

/** Answers true if there may be more. */
export function expireReports(sql: Sql): Promise<boolean> {
  const where = `received_at < now() - interval '${LIFETIME_DAYS} days'`;
  return deleteBatch(sql, { table: 'unlinked_reports', where, limit: 1000 });
}

function summaryOf({ report: { kind, original, recipients } }: UnlinkedMail): Summary {
  const shown = (value?: string | null): string | null =>
    value ? storableText(value, 1000) : null;
  return {
    kind,
    original_message_id: shown(original.message_id),
    original_subject: shown(original.subject),
    recipients: recipients
      .slice(0, MAX_LISTED_RECIPIENTS)
      .map(({ address, verdict, diagnostic }) => ({
        address: shown(address),
        bounce_type: verdict?.bounce_type ?? null,
        diagnostic: shown(diagnostic),
      })),
  };
}

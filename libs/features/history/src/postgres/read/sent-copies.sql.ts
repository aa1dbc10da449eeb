import type { Sql } from '@mailtrail/database';
import { addressKey, idOf, uuidOf } from '@mailtrail/events';
import type { Delivery, History, SentCopy } from '@mailtrail/sources';

const COPIES = `
  SELECT m.id, m.created_at, m.sender, m.subject, r.address,
    coalesce(r.delivered_at, m.created_at) AS last_at
  FROM messages m JOIN recipients r
    ON r.email_id = m.id AND r.workspace_id = m.workspace_id AND r.period = m.period
  WHERE m.workspace_id = $1`;

interface Row {
  id: string;
  created_at: string;
  sender: string | null;
  subject: string | null;
  address: string;
  last_at: string;
}

/** Finds, in one workspace's timelines, the message that a report may be about. */
export class SentHistory implements History {
  constructor(
    private readonly sql: Sql,
    private readonly workspaceId: string,
  ) {}

  copiesOf(messageId: string, addresses: string[]): Promise<SentCopy[]> {
    return this.select(
      `left(m.message_id_header, 200) = left($2, 200) AND m.message_id_header = $2 AND r.status <> 'rejected'
       ORDER BY r.address_key = ANY ($3) DESC, m.created_at DESC
       LIMIT cardinality($3) + 20`,
      messageId,
      addresses.map(addressKey),
    );
  }

  async lastDeliveryTo(
    address: string,
    { from, to }: { from: number; to: number },
  ): Promise<Delivery | undefined> {
    const [delivery] = await this.select(
      'r.address_key = $2 AND r.delivered_at BETWEEN $3 AND $4 ORDER BY r.delivered_at DESC, m.id LIMIT 1',
      addressKey(address),
      new Date(from),
      new Date(to),
    );
    return delivery;
  }

  private async select(rest: string, ...parameters: unknown[]): Promise<Delivery[]> {
    const rows = await this.sql.query<Row>(`${COPIES} AND ${rest}`, [
      uuidOf(this.workspaceId),
      ...parameters,
    ]);
    return rows.map((row) => ({
      emailId: idOf('em', row.id),
      acceptedAt: Date.parse(row.created_at),
      address: row.address,
      lastAt: Date.parse(row.last_at),
      from: row.sender ?? undefined,
      subject: row.subject ?? undefined,
    }));
  }
}

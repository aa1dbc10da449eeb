import { columns, type Sql } from '@mailtrail/database';
import { addressKey, customerOf, idOf, uuidOf } from '@mailtrail/events';
import {
  OTHER_COPIES,
  type CopiesQuestion,
  type DeliveryQuestion,
  type StoredCopy,
} from '@mailtrail/sources';
import type { MessageRow } from '../../rules/rows';
import { headerKey } from '../search/ids.sql';

const COPIES = `
  SELECT m.id, m.created_at, m.sender, m.subject, m.carrier, m.labels, m.send_id, r.address,
    coalesce(r.delivered_at, m.created_at) AS last_at
  FROM messages m JOIN recipients r
    ON r.email_id = m.id AND r.workspace_id = m.workspace_id AND r.period = m.period
  WHERE m.workspace_id = $1`;

interface Row extends Pick<MessageRow, 'carrier' | 'labels' | 'send_id'> {
  /** Its question's, counted from 1. */
  place: number;
  id: string;
  created_at: string;
  sender: string | null;
  subject: string | null;
  address: string;
  last_at: string;
}

export async function findCopies(
  sql: Sql,
  workspaceId: string,
  questions: CopiesQuestion[],
): Promise<StoredCopy[][]> {
  if (questions.length === 0) return [];
  const rows = await sql.query<Row>(
    `SELECT place::int, found.*
     FROM unnest($2::text[], $3::jsonb[]) WITH ORDINALITY AS asked (header, addresses, place),
       LATERAL (
         ${COPIES} AND r.status <> 'rejected'
           AND ${headerKey('m.message_id_header')} = ${headerKey('header')} AND m.message_id_header = header
         ORDER BY addresses ? r.address_key DESC, m.created_at DESC
         LIMIT jsonb_array_length(addresses) + ${OTHER_COPIES}
       ) found`,
    [
      uuidOf(workspaceId),
      ...columns(
        questions,
        ({ messageId }) => messageId,
        ({ addresses }) => JSON.stringify(addresses.map(addressKey)),
      ),
    ],
  );
  return byQuestion(rows, questions.length);
}

export async function findLastDeliveries(
  sql: Sql,
  workspaceId: string,
  questions: DeliveryQuestion[],
): Promise<(StoredCopy | undefined)[]> {
  if (questions.length === 0) return [];
  const rows = await sql.query<Row>(
    `SELECT place::int, found.*
     FROM unnest($2::text[], $3::float8[], $4::float8[])
         WITH ORDINALITY AS asked (key, earliest, latest, place),
       LATERAL (
         ${COPIES} AND r.address_key = key
           AND r.delivered_at BETWEEN to_timestamp(earliest / 1000) AND to_timestamp(latest / 1000)
         ORDER BY r.delivered_at DESC, m.id LIMIT 1
       ) found`,
    [
      uuidOf(workspaceId),
      ...columns(
        questions,
        ({ address }) => addressKey(address),
        ({ from }) => from,
        ({ to }) => to,
      ),
    ],
  );
  return byQuestion(rows, questions.length).map(([delivery]) => delivery);
}

function byQuestion(rows: Row[], count: number): StoredCopy[][] {
  const answers = Array.from({ length: count }, (): StoredCopy[] => []);
  for (const row of rows) {
    answers[row.place - 1]?.push({
      emailId: idOf('em', row.id),
      acceptedAt: Date.parse(row.created_at),
      address: row.address,
      lastAt: Date.parse(row.last_at),
      from: row.sender ?? undefined,
      subject: row.subject ?? undefined,
      isCustomers: customerOf(row) ? true : undefined,
    });
  }
  return answers;
}

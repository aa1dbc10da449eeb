import { idOf, storableText } from '@mailtrail/events';
import { z } from 'zod';

const PREVIEW_LENGTH = 300;

export const letterSummarySchema = z.object({
  id: z.string(),
  failed_at: z.iso.datetime(),
  reason: z.string(),
  group: z.string().describe('The consumer group that gave up on the record.'),
  topic: z.string(),
  partition: z.int(),
  offset: z.int(),
  preview: z.string().describe(`The first ${PREVIEW_LENGTH} characters of the value.`),
  size: z.int().describe('Of the value, in bytes.'),
  replayed_at: z.iso.datetime().nullable(),
  replay_error: z.string().nullable().describe('Why the last replay could not be published.'),
});

export const wholeLetterSchema = letterSummarySchema.extend({
  published_at: z.iso.datetime().describe("The record's own timestamp."),
  key: z.string().nullable(),
  headers: z.record(z.string(), z.string()),
  value: z.string().describe('In base64.'),
  is_truncated: z.boolean().describe('The table holds only the start of the value.'),
});

export type LetterSummary = z.output<typeof letterSummarySchema>;
export type WholeLetter = z.output<typeof wholeLetterSchema>;

/** A character takes four bytes at most. */
export const SUMMARY_COLUMNS = `id, failed_at, reason, consumer_group, topic, partition, record_offset,
  substring(value FOR ${4 * PREVIEW_LENGTH}) AS start, length(value) AS size, replayed_at, replay_error`;
export const RECORD_COLUMNS = `published_at, key, headers, value, parts_stored < parts AS is_truncated`;

export interface SummaryRow extends Omit<LetterSummary, 'group' | 'offset' | 'preview'> {
  consumer_group: string;
  record_offset: string;
  start: Buffer;
}

export interface RecordRow extends Omit<WholeLetter, keyof LetterSummary | 'value'> {
  value: Buffer;
}

export function toSummary(row: SummaryRow): LetterSummary {
  return {
    id: idOf('dl', row.id),
    failed_at: row.failed_at,
    reason: row.reason,
    group: row.consumer_group,
    topic: row.topic,
    partition: row.partition,
    offset: Number(row.record_offset),
    preview: storableText(row.start.toString(), PREVIEW_LENGTH),
    size: row.size,
    replayed_at: row.replayed_at,
    replay_error: row.replay_error,
  };
}

export function toWholeLetter(row: SummaryRow & RecordRow): WholeLetter {
  const { published_at, key, headers, value, is_truncated } = row;
  return {
    ...toSummary(row),
    published_at,
    key,
    headers,
    value: value.toString('base64'),
    is_truncated,
  };
}

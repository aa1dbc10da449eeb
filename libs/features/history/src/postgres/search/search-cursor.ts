import { hash } from 'node:crypto';
import { CursorError, decodeCursor } from '@mailtrail/database';
import { EMAIL_EVENT_TYPES } from '@mailtrail/events';
import { z } from 'zod';

const time = z.iso.datetime();

/** A walk keeps the window, the snapshot and the count of its first request. */
const schema = z.object({
  filters: z.string(),
  from: time,
  to: time,
  snapshot: z.string(),
  total: z.int().min(0),
  isBackward: z.boolean(),
  past: z.tuple([time, z.enum(EMAIL_EVENT_TYPES), z.guid(), z.guid(), z.boolean()]).optional(),
});

export type SearchCursor = z.output<typeof schema>;

/** Ties a cursor to the search that it counted. */
export function fingerprint(...search: unknown[]): string {
  return hash('sha256', JSON.stringify(search), 'base64url').slice(0, 12);
}

export function readCursor(text: string, filters: string): SearchCursor {
  const cursor = parseCursor(text);
  if (!cursor) throw new CursorError('cursor');
  if (cursor.filters !== filters)
    throw new CursorError('cursor', 'it belongs to a search with other filters');
  return cursor;
}

export function parseCursor(text: string): SearchCursor | undefined {
  return decodeCursor(schema, text);
}

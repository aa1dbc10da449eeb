import { idOf } from '@mailtrail/events';
import { z } from 'zod';

/** An import can be undone while it is this young, and among this many of its workspace's latest. */
export const UNDO_DAYS = 30;
export const UNDO_IMPORTS = 20;

export const suppressionImportSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  format: z.string().describe('What the file was taken for.'),
  status: z.enum(['imported', 'undoing', 'undone']),
  created: z.int().describe('The records that it added.'),
  widened: z.int().describe('The records that it made block more mail, or last longer.'),
  removed: z.int().describe('The records that its undo has removed so far.'),
  restored: z.int().describe('The records that its undo has put back on their earlier terms.'),
  created_at: z.iso.datetime(),
});

export type SuppressionImport = z.output<typeof suppressionImportSchema>;

/** As stored, with UUIDs for ids. */
export type ImportRow = SuppressionImport & { workspace_id: string };

export function toImport(row: ImportRow): SuppressionImport {
  const { name, format, status, created, widened, removed, restored, created_at } = row;
  const id = idOf('imp', row.id);
  return { id, name, format, status, created, widened, removed, restored, created_at };
}

// A backup is a gzipped tar archive of a data folder, and a manifest.
import { z } from 'zod';

export const MANIFEST = 'mailtrail-backup.json';
export const SECRET_KEY = 'secret.key';
export const POSTGRES = 'postgres';
export const PASSWORD = `${POSTGRES}/password`;
export const DATABASE_FILES = `${POSTGRES}/data`;

export const manifestSchema = z.object({
  format: z.literal(1),
  /** The backup has all that was acknowledged before this. */
  started_at: z.iso.datetime(),
});

export type Manifest = z.output<typeof manifestSchema>;

/** The time now, for a file's name. */
export function fileTime(): string {
  return new Date().toISOString().replace(/[-:]|\.\d+/g, '');
}

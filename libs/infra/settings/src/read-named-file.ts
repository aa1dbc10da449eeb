import fs from 'node:fs';
import { InputError, messageOf } from '@mailtrail/events';

/** The text of a file that a setting names. */
export function readNamedFile(file: string, variable: string): string {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'no such file' : messageOf(error);
    throw new InputError(`cannot read ${file} (${variable}): ${cause}`);
  }
}

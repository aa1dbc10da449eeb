import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError, messageOf } from '@mailtrail/events';

/** A random secret that is made on first use and then kept in a file that only its owner reads. */
export function keptSecret(file: string): string {
  try {
    if (!fs.existsSync(file)) {
      fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
      // Written aside first, so that a crash cannot leave half a secret.
      fs.writeFileSync(`${file}.new`, randomBytes(32).toString('hex'), {
        mode: 0o600,
        flush: true,
      });
      fs.renameSync(`${file}.new`, file);
    }
    return fs.readFileSync(file, 'utf8').trim();
  } catch (error) {
    throw new InputError(
      `cannot use the data folder: ${messageOf(error)}; choose another with --data-dir`,
    );
  }
}

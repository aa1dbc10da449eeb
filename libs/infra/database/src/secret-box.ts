import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { InputError } from '@mailtrail/events';
import type { Database } from './database';
import { insertUnlessTaken } from './insert-unless-taken';
import { SecretKeyEntity } from './secret-key.entity';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts the secrets that must be read back, so that a copy of the database gives none away. */
export class SecretBox {
  private readonly key: Buffer;

  /** `keyFor` gives a key of its own to each purpose, the same in every service. */
  private constructor(readonly keyFor: (purpose: string) => Buffer) {
    this.key = keyFor('secrets');
  }

  /** Refuses a key other than the one that this database's secrets are sealed with. */
  static async open(database: Database, secretKey: string): Promise<SecretBox> {
    const derive = (purpose: string): Buffer =>
      Buffer.from(hkdfSync('sha256', secretKey, '', `mailtrail ${purpose}`, 32));

    const fingerprint = derive('fingerprint');
    const keys = database.repository(SecretKeyEntity);
    await insertUnlessTaken(keys, { fingerprint });
    if (!(await keys.existsBy({ fingerprint }))) {
      throw new InputError(
        'this database was set up with another secret key; set MAILTRAIL_SECRET_KEY to that one',
      );
    }
    return new SecretBox(derive);
  }

  /** `owner` names the row, so that a sealed value is of no use when copied into another. */
  seal(secret: string, owner: string): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce).setAAD(Buffer.from(owner));
    return Buffer.concat([nonce, cipher.update(secret), cipher.final(), cipher.getAuthTag()]);
  }

  unseal(sealed: Buffer, owner: string): string {
    const decipher = createDecipheriv(CIPHER, this.key, sealed.subarray(0, NONCE_BYTES))
      .setAAD(Buffer.from(owner))
      .setAuthTag(sealed.subarray(-TAG_BYTES));
    const text = decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES));
    return Buffer.concat([text, decipher.final()]).toString();
  }
}

import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { ApiError } from '../../../http/api-error';
import { isSameSecret, type Proof } from './proof';

class WrongPassword extends ApiError {
  // Some clients send their credentials only once they are asked for them.
  override readonly challenge = 'Basic realm="mailtrail"';

  constructor() {
    super(401, 'invalid_credentials', "Use basic auth, with the source's secret as the password.");
  }
}

/** The secret is the password. Any user name will do. */
export const basicAuth: Proof = {
  name: 'basic_auth',
  secret: z.string().regex(/^[!-~]{16,256}$/, 'expected 16 to 256 characters, without spaces'),
  generate: () => randomBytes(24).toString('base64url'),

  verify({ headers, body, secret }) {
    const encoded = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    const credentials = Buffer.from(encoded, 'base64').toString();
    const password = credentials.slice(credentials.indexOf(':') + 1);
    return isSameSecret(password, secret)
      ? Promise.resolve(body)
      : Promise.reject(new WrongPassword());
  },
};

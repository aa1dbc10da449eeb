import { hash, randomBytes } from 'node:crypto';

/** The secret of an invitation or a session. */
export function newToken(): string {
  return randomBytes(32).toString('base64url');
}

/** Only this is stored. A fast hash will do, since a token is random. */
export function hashToken(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}

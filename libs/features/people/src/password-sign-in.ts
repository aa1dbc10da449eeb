import { Inject, Injectable } from '@nestjs/common';
import { Database } from '@mailtrail/database';
import { ConflictError } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { findMatch, hashPassword } from './passwords';
import { INVITATION_DAYS } from './people';
import { hasOpenInvitation, type PersonRow } from './person';
import { Sessions, type Browser, type Session } from './sessions';
import { SignInError } from './sign-in-error';
import { hashToken } from './tokens';

export interface Acceptance {
  token: string;
  password: string;
  name?: string;
}

/** Passwords: setting one from an invitation, signing in with it, and changing it. */
@Injectable()
export class PasswordSignIn {
  constructor(
    private readonly database: Database,
    private readonly sessions: Sessions,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Whom a link is for. It throws if the link is of no use. */
  async lookUp(token: string): Promise<PersonRow> {
    const [row] = await this.database.query<PersonRow>(
      'SELECT * FROM people WHERE invitation_hash = $1',
      [hashToken(token)],
    );
    if (!row) {
      throw new ConflictError(
        'This link is not valid. It may be cut short, or a newer one has replaced it. Ask an admin for a new link.',
        'invitation_unknown',
      );
    }
    if (hasOpenInvitation(row)) return row;
    if (row.invitation_used_at) throw usedAlready();
    throw new ConflictError(
      `This link has expired, as each does after ${INVITATION_DAYS} days. Ask an admin for a new one.`,
      'invitation_expired',
    );
  }

  /** Sets the password in the link's workspace alone, and gives the secret of a new session. */
  async accept({ token, password, name }: Acceptance, browser: Browser): Promise<string> {
    this.refuseIfOff();
    const { email, last_signed_in_at } = await this.lookUp(token);
    const [sibling] = await this.hashesOf(email);
    const passwordHash = await hashPassword(password, sibling);
    return this.database.atomically(async () => {
      const changed = await this.database.query<PersonRow>(
        `UPDATE people SET password_hash = $2, name = coalesce($3, name),
           invitation_used_at = now(), signed_out_at = now()
         WHERE invitation_hash = $1 AND invitation_used_at IS NULL RETURNING *`,
        [hashToken(token), passwordHash, name],
      );
      if (changed.length === 0) throw usedAlready();
      const action = last_signed_in_at ? 'person.password_changed' : 'person.joined';
      await this.sessions.recordInEach(changed, { action });
      return this.sessions.begin({ email, passwordHash }, browser);
    });
  }

  /** Gives the secret of a session that opens each workspace in which this is the address's password. */
  async signIn(email: string, password: string, browser: Browser): Promise<string> {
    this.refuseIfOff();
    const passwordHash = await findMatch(password, await this.hashesOf(email));
    if (passwordHash) return this.sessions.begin({ email, passwordHash }, browser);
    throw new SignInError('wrong_password', 'The address or the password is wrong.');
  }

  async change(session: Session, current: string, password: string): Promise<void> {
    const { passwordHash, people } = session;
    if (!passwordHash) {
      throw new ConflictError(
        'You did not sign in with a password. To set one, ask an admin for a link.',
        'no_password',
      );
    }
    if (!(await findMatch(current, [passwordHash])))
      throw new SignInError('wrong_password', 'That is not your current password.');
    const newHash = await hashPassword(password, passwordHash);
    await this.database.atomically(async () => {
      const changed = await this.database.query<PersonRow>(
        'UPDATE people SET password_hash = $3 WHERE email = $1 AND password_hash = $2 RETURNING *',
        [people[0].email, passwordHash, newHash],
      );
      await this.sessions.keepAlone(session, newHash);
      await this.sessions.recordInEach(changed, { action: 'person.password_changed' });
    });
  }

  private async hashesOf(email: string): Promise<string[]> {
    const rows = await this.database.query<{ password_hash: string }>(
      'SELECT DISTINCT password_hash FROM people WHERE email = $1 AND password_hash IS NOT NULL',
      [email],
    );
    return rows.map((row) => row.password_hash);
  }

  private refuseIfOff(): void {
    if (this.settings.passwordSignIn) return;
    throw new SignInError('passwords_off', 'Signing in with a password is turned off here.');
  }
}

function usedAlready(): ConflictError {
  return new ConflictError(
    'This link has been used already. Sign in, or ask an admin for a new link.',
    'invitation_used',
  );
}

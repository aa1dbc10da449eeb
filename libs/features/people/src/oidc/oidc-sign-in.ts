import { Injectable } from '@nestjs/common';
import { Database, SecretBox } from '@mailtrail/database';
import { addressKey, storableText } from '@mailtrail/events';
import { hasOpenInvitation, personNameSchema, type PersonRow } from '../person';
import { Sessions, type Browser } from '../sessions';
import { SignInError } from '../sign-in-error';
import { IdentityProvider, type Challenge, type Identity } from './identity-provider';

/** How long somebody may take at the provider. */
export const CHALLENGE_LIFETIME = 15 * 60_000;
const SEALED_FOR = 'oidc challenge';

type Kept = Challenge & { expiresAt: number };

/** Signing in through OpenID Connect. The provider says who somebody is, and an invitation lets them in. */
@Injectable()
export class OidcSignIn {
  constructor(
    private readonly database: Database,
    private readonly provider: IdentityProvider,
    private readonly sessions: Sessions,
    private readonly secrets: SecretBox,
  ) {}

  /** Gives the provider's page, and what the browser must keep until it is back. */
  async begin(redirectUri: string): Promise<{ url: string; sealed: string }> {
    const { url, challenge } = await this.provider.challenge(redirectUri);
    const kept: Kept = { ...challenge, expiresAt: Date.now() + CHALLENGE_LIFETIME };
    const sealed = this.secrets.seal(JSON.stringify(kept), SEALED_FOR);
    return { url, sealed: sealed.toString('base64url') };
  }

  /** Gives the secret of a new session. */
  async complete(sealed: string | undefined, query: string, browser: Browser): Promise<string> {
    const identity = await this.provider.identify(this.unseal(sealed), query);
    const email = addressKey(storableText(identity.email, 300));
    const oidcSubject = `${identity.issuer} ${storableText(identity.subject, 300)}`;
    return this.database.atomically(async () => {
      const rows = await this.database.query<PersonRow>(
        'SELECT * FROM people WHERE email = $1 ORDER BY id',
        [email],
      );
      const fresh = rows.filter(
        (row) => row.oidc_subject !== oidcSubject && mayBind(row, identity),
      );
      if (fresh.length === 0 && !rows.some((row) => row.oidc_subject === oidcSubject))
        throw refusal(email, rows);
      for (const row of fresh) await this.bind(row, oidcSubject, identity);
      return this.sessions.begin({ email, oidcSubject }, browser);
    });
  }

  /** It uses up the invitation, if that is what let the person in. */
  private async bind(row: PersonRow, oidcSubject: string, identity: Identity): Promise<void> {
    const name = row.name || (personNameSchema.safeParse(identity.name).data ?? '');
    await this.database.query(
      `UPDATE people SET oidc_subject = $2, name = $3,
         invitation_used_at = CASE WHEN $4 THEN now() ELSE invitation_used_at END
       WHERE id = $1`,
      [row.id, oidcSubject, name, needsInvitation(row, identity)],
    );
    if (!row.last_signed_in_at)
      await this.sessions.recordInEach([row], { action: 'person.joined' });
  }

  private unseal(sealed = ''): Challenge {
    try {
      const text = this.secrets.unseal(Buffer.from(sealed, 'base64url'), SEALED_FOR);
      const kept = JSON.parse(text) as Kept;
      if (kept.expiresAt > Date.now()) return kept;
    } catch {
      // A missing or altered one gets the same answer.
    }
    throw new SignInError(
      'bad_state',
      `This sign-in was not begun in this browser, was completed already, or took over ${CHALLENGE_LIFETIME / 60_000} minutes. Sign in again.`,
    );
  }
}

/** A provider can give a leaver's address to a newcomer, who must not get the leaver's place. */
function needsInvitation(row: PersonRow, { issuer }: Identity): boolean {
  return !row.last_signed_in_at || row.oidc_subject?.startsWith(`${issuer} `) === true;
}

function mayBind(row: PersonRow, identity: Identity): boolean {
  return !needsInvitation(row, identity) || hasOpenInvitation(row);
}

function refusal(email: string, rows: PersonRow[]): SignInError {
  if (rows.length === 0)
    return new SignInError(
      'not_invited',
      `${email} is in no workspace. Ask an admin to invite you.`,
    );
  if (rows.some((row) => row.last_signed_in_at)) {
    const message = `${email} has signed in with another account at this provider before. Ask an admin for a new invitation.`;
    return new SignInError('other_account', message);
  }
  const message = `The invitation for ${email} has expired. Ask an admin for a new one.`;
  return new SignInError('invitation_expired', message);
}

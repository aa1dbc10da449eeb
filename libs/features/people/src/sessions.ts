import { Inject, Injectable } from '@nestjs/common';
import { AuditTrail, type Deed } from '@mailtrail/audit';
import { Database, deleteBatch } from '@mailtrail/database';
import { idOf, newId, NotFoundError, storableText, uuidOf } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { z } from 'zod';
import { actorOf, asSubject, type PersonRow } from './person';
import { hashToken, newToken } from './tokens';

/** Past it, a sign-in ends the person's oldest session. */
export const MAX_SESSIONS = 50;

/** When a session opens a workspace: the person there has what the session was begun with. */
const OPENS = `people.email = sessions.email AND people.signed_out_at <= sessions.created_at
  AND (people.password_hash = sessions.password_hash OR people.oidc_subject = sessions.oidc_subject)
  AND sessions.expires_at > now()`;

/** What somebody has proved: an address, and one of the two ways in. */
export interface Proof {
  email: string;
  passwordHash?: string;
  oidcSubject?: string;
}

export interface Browser {
  userAgent: string;
  ipAddress: string;
}

export interface Session {
  id: string;
  passwordHash?: string;
  /** The person in each workspace that it opens, oldest first. */
  people: [PersonRow, ...PersonRow[]];
}

export const sessionSummarySchema = z.object({
  id: z.string(),
  method: z.enum(['password', 'oidc']),
  user_agent: z.string(),
  ip_address: z.string(),
  created_at: z.iso.datetime(),
  expires_at: z.iso.datetime(),
  is_current: z.boolean(),
});

type SessionSummary = z.output<typeof sessionSummarySchema>;

/** Signed-in browsers. Each request looks its session up, so that a revocation holds at once. */
@Injectable()
export class Sessions {
  constructor(
    private readonly database: Database,
    private readonly trail: AuditTrail,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Gives the session's secret. */
  begin({ email, passwordHash, oidcSubject }: Proof, browser: Browser): Promise<string> {
    const [id, token] = [uuidOf(newId('ses')), newToken()];
    const proof = [email, passwordHash, oidcSubject];
    return this.database.atomically(async () => {
      await this.database.query(
        `INSERT INTO sessions (email, password_hash, oidc_subject, id, token_hash, user_agent,
           ip_address, created_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, clock_timestamp(), now() + $8 * interval '1 millisecond')`,
        [
          ...proof,
          id,
          hashToken(token),
          storableText(browser.userAgent, 300),
          storableText(browser.ipAddress, 50),
          this.settings.sessionLifetime,
        ],
      );
      await this.database.query(
        `DELETE FROM sessions WHERE id IN (
           SELECT id FROM sessions WHERE email = $1 AND (password_hash = $2 OR oidc_subject = $3)
           ORDER BY created_at DESC OFFSET ${MAX_SESSIONS})`,
        proof,
      );
      const opened = await this.database.query<PersonRow>(
        `UPDATE people SET last_signed_in_at = now() FROM sessions
         WHERE sessions.id = $1 AND ${OPENS} RETURNING people.*`,
        [id],
      );
      const detail = { method: passwordHash ? 'password' : 'oidc', ip_address: browser.ipAddress };
      await this.recordInEach(opened, { action: 'person.signed_in', detail });
      return token;
    });
  }

  /** Nothing, if it has ended, opens no workspace any more, or came by a way in that is now off. */
  async find(token: string): Promise<Session | undefined> {
    const [first, ...others] = await this.database.query<
      PersonRow & { session_id: string; proved_hash: string | null }
    >(
      `SELECT people.*, sessions.id AS session_id, sessions.password_hash AS proved_hash
       FROM sessions JOIN people ON ${OPENS} WHERE token_hash = $1 ORDER BY people.id`,
      [hashToken(token)],
    );
    const { passwordSignIn, oidcIssuer } = this.settings;
    if (!first || !(first.proved_hash ? passwordSignIn : oidcIssuer)) return undefined;
    return {
      id: idOf('ses', first.session_id),
      passwordHash: first.proved_hash ?? undefined,
      people: [first, ...others],
    };
  }

  /**
   * All that open some of the same workspaces as the same person, and no others, newest first. One
   * workspace can set a password for any address, which must give it no hold on sessions in another.
   */
  async listBeside({ id, people }: Session): Promise<SessionSummary[]> {
    const rows = await this.database.query<SessionSummary>(
      `SELECT id, CASE WHEN password_hash IS NULL THEN 'oidc' ELSE 'password' END AS method,
         user_agent, ip_address, created_at, expires_at, id = $2 AS is_current
       FROM sessions WHERE email = $3 AND (SELECT every(people.id = ANY ($1)) FROM people WHERE ${OPENS})
       ORDER BY created_at DESC`,
      [people.map((person) => person.id), uuidOf(id), people[0].email],
    );
    return rows.map((row) => ({ ...row, id: idOf('ses', row.id) }));
  }

  /** Ends the session itself, or one beside it. */
  async end(own: Session, id = own.id): Promise<void> {
    if (!(await this.listBeside(own)).some((other) => other.id === id))
      throw new NotFoundError('session');
    await this.database.atomically(async () => {
      await this.database.query('DELETE FROM sessions WHERE id = $1', [uuidOf(id)]);
      await this.recordInEach(own.people, { action: 'person.signed_out' });
    });
  }

  /** Moves a session to a new password, and ends all others that the old one began. */
  async keepAlone({ id, passwordHash, people }: Session, newHash: string): Promise<void> {
    await this.database.query(
      'DELETE FROM sessions WHERE email = $1 AND password_hash = $2 AND id <> $3',
      [people[0].email, passwordHash, uuidOf(id)],
    );
    await this.database.query('UPDATE sessions SET password_hash = $2 WHERE id = $1', [
      uuidOf(id),
      newHash,
    ]);
  }

  /** What a person does to their own account shows in each of their workspaces. */
  async recordInEach(people: PersonRow[], deed: Omit<Deed, 'subject'>): Promise<void> {
    for (const row of people) await this.trail.record(actorOf(row), { ...deed, ...asSubject(row) });
  }

  /** Answers true if there may be more. */
  expire(): Promise<boolean> {
    return deleteBatch(this.database, {
      table: 'sessions',
      where: 'expires_at < now()',
      limit: 10_000,
    });
  }
}

import { hash, randomBytes } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { Database, SecretBox } from '@mailtrail/database';
import { ConflictError } from '@mailtrail/events';
import { PROTOCOLS } from '@mailtrail/net';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { z } from 'zod';
import { changeIdentity } from '../../identities/change-identity';
import { OAUTH_PROVIDERS, type IdentityRow, type MailboxRow } from '../../rows';
import { MailboxFailure } from '../mailbox-failure';
import type { Mailbox } from '../mailbox-view';
import { Mailboxes, type NewMailbox } from '../mailboxes';
import { TEST_TIME_LIMIT, type Findings } from '../test-logins';
import { notSetUp, providersIn, type ProviderId } from './providers';
import { redeemCode } from './token-server';

const LIFETIME = 15 * 60_000;
/** What redeeming the code may add to the time for the test that follows. */
const REDEEMING = 3000;

export const providerSchema = z.object({
  provider: z.enum(OAUTH_PROVIDERS),
  name: z.string(),
  missingSettings: z
    .array(z.string())
    .describe('What the operator must set before it can be used.'),
});

export const signInSchema = z.object({
  url: z.string().describe("The provider's page to send the user to."),
  state: z.string(),
  expiresAt: z.iso.datetime(),
});

interface SignInRequest {
  provider: ProviderId;
  redirectUri: string;
  /** Whom the mail servers know the mailbox by, if not by its address. */
  user?: string;
  /** A mailbox to add, or the id of one to connect again. */
  mailbox: Pick<NewMailbox, 'address' | 'dailyCap' | 'spare'> | string;
}

type Begun = SignInRequest & { user: string; verifier: string };

/** Connects mailboxes by OAuth 2's authorization code flow, with PKCE (RFC 7636). */
@Injectable()
export class SignIns {
  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly mailboxes: Mailboxes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  providers(): z.output<typeof providerSchema>[] {
    return Object.values(providersIn(this.settings)).map(({ id, name, missing }) => ({
      provider: id,
      name,
      missingSettings: missing,
    }));
  }

  async begin(
    identity: IdentityRow,
    request: SignInRequest,
  ): Promise<z.output<typeof signInSchema>> {
    const provider = providersIn(this.settings)[request.provider];
    if (provider.missing.length > 0) throw new ConflictError(notSetUp(provider));
    const { mailbox } = request;
    if (typeof mailbox !== 'string') await this.mailboxes.checkRoomFor(identity, mailbox.address);
    const { address } =
      typeof mailbox === 'string' ? await this.mailboxes.find(identity, mailbox) : mailbox;

    const [state, verifier] = [secret(), secret()];
    const begun: Begun = { ...request, user: request.user ?? address, verifier };
    const { expires_at } = await changeIdentity(this.database, identity.id, (change) =>
      change.insert<{ state_hash: string; sealed_request: Buffer; expires_at: string }>(
        'outreach_sign_ins',
        {
          state_hash: digest(state),
          sealed_request: this.box.seal(JSON.stringify(begun), digest(state)),
          expires_at: new Date(change.now + LIFETIME).toISOString(),
        },
      ),
    );

    const url = new URL(provider.authorizationUrl);
    const parameters = {
      ...provider.request,
      response_type: 'code',
      client_id: provider.client.client_id,
      redirect_uri: request.redirectUri,
      login_hint: begun.user,
      state,
      code_challenge: digest(verifier),
      code_challenge_method: 'S256',
    };
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
    return { url: url.href, state, expiresAt: expires_at };
  }

  /**
   * Takes what the provider sent the user back with. A state is good for one try. What `onSaved`
   * writes commits together with the mailbox.
   */
  async complete(
    identity: IdentityRow,
    { state, code }: { state: string; code: string },
    onSaved: (mailbox: Mailbox) => Promise<void>,
  ): Promise<Mailbox> {
    const deadline = Date.now() + REDEEMING + TEST_TIME_LIMIT;
    const { mailbox, user, verifier, redirectUri, ...begun } = await this.take(identity, state);
    const provider = providersIn(this.settings)[begun.provider];
    const proof = { code, code_verifier: verifier, redirect_uri: redirectUri };
    const tokens = await redeemCode(provider, proof).catch((error: unknown) => {
      throw error instanceof MailboxFailure ? new ConflictError(error.message) : error;
    });

    const grant = { provider, user, tokens };
    const trial = { deadline, judge: refuseIfWorse };
    return this.database.atomically(async () => {
      const saved = await (typeof mailbox === 'string'
        ? this.mailboxes.update(identity, mailbox, { grant }, trial)
        : this.mailboxes.add(identity, { ...mailbox, grant }, trial));
      await onSaved(saved);
      return saved;
    });
  }

  private async take(identity: IdentityRow, state: string): Promise<Begun> {
    const [row] = await this.database.query<{ sealed_request: Buffer }>(
      `DELETE FROM outreach_sign_ins
       WHERE state_hash = $1 AND identity_id = $2 AND expires_at > now() RETURNING sealed_request`,
      [digest(state), identity.id],
    );
    if (row) return JSON.parse(this.box.unseal(row.sealed_request, digest(state))) as Begun;
    throw new ConflictError(
      'This sign-in has expired, was used already, or was not begun for this identity. Connect the mailbox again.',
    );
  }
}

/** Both servers fail someone who signed in with another account, though one may word it as its own trouble. */
function refuseIfWorse(findings: Findings, stored?: MailboxRow): void {
  const causes = PROTOCOLS.map((protocol) => findings[protocol]?.cause);
  const isRefused = causes.every(Boolean) && causes.includes('login');
  const worked = PROTOCOLS.filter((protocol) => stored?.[`${protocol}_error`] === null);
  const [failure] = (isRefused ? PROTOCOLS : worked).flatMap(
    (protocol) => findings[protocol] ?? [],
  );
  if (failure) throw new ConflictError(`Nothing was saved. ${failure.message}`);
}

function secret(): string {
  return randomBytes(32).toString('base64url');
}

function digest(text: string): string {
  return hash('sha256', text, 'base64url');
}

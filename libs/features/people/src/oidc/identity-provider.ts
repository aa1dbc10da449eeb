import { Inject, Injectable } from '@nestjs/common';
import { ConflictError } from '@mailtrail/events';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import * as oidc from 'openid-client';
import { SignInError } from '../sign-in-error';
import { explainFailure } from './explain-failure';

const TIMEOUT_SECONDS = 10;
const DISCOVERY_LIFETIME = 3_600_000;

/** What the browser keeps while it is at the provider, and what the answer is held against. */
export interface Challenge {
  redirectUri: string;
  state: string;
  nonce: string;
  verifier: string;
}

export interface Identity {
  issuer: string;
  subject: string;
  email: string;
  name?: string;
}

/** The OpenID Connect provider of the settings. It is asked by the code flow, with PKCE. */
@Injectable()
export class IdentityProvider {
  private discovered?: { configuration: oidc.Configuration; at: number };

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** Nothing if none is set up. */
  get name(): string | undefined {
    return this.settings.oidcIssuer && this.settings.oidcName;
  }

  async challenge(redirectUri: string): Promise<{ url: string; challenge: Challenge }> {
    const [state, nonce] = [oidc.randomState(), oidc.randomNonce()];
    const verifier = oidc.randomPKCECodeVerifier();
    const url = oidc.buildAuthorizationUrl(await this.discover(), {
      redirect_uri: redirectUri,
      scope: 'openid email profile',
      state,
      nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, challenge: { redirectUri, state, nonce, verifier } };
  }

  /** `query` is that of the address to which the provider sent the browser back. */
  async identify(challenge: Challenge, query: string): Promise<Identity> {
    const configuration = await this.discover();
    const claims = await claimsIn(configuration, challenge, query).catch((error: unknown) => {
      throw explainFailure(error);
    });
    const { sub, email, name } = claims;
    if (typeof email !== 'string') {
      const message = 'The provider gave no address. Let it release the "email" claim.';
      throw new SignInError('no_address', message);
    }
    // Amazon Cognito gives the word as text, and Microsoft Entra has a claim of its own.
    if (
      ![claims.email_verified, claims.xms_edov].some((said) => said === true || said === 'true')
    ) {
      const message = `The provider has not verified the address ${email}, so it cannot sign you in.`;
      throw new SignInError('unverified_address', message);
    }
    const { issuer } = configuration.serverMetadata();
    return { issuer, subject: sub, email, name: typeof name === 'string' ? name : undefined };
  }

  private async discover(): Promise<oidc.Configuration> {
    const { oidcIssuer, oidcClientId, oidcClientSecret } = this.settings;
    if (!oidcIssuer || !oidcClientId) {
      const message = 'Single sign-on needs MAILTRAIL_OIDC_ISSUER and MAILTRAIL_OIDC_CLIENT_ID.';
      throw new ConflictError(message, 'oidc_not_set_up');
    }
    if (this.discovered && Date.now() - this.discovered.at < DISCOVERY_LIFETIME)
      return this.discovered.configuration;

    const issuer = new URL(oidcIssuer);
    const execute = [oidc.enableNonRepudiationChecks];
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- The setting takes HTTP only on loopback.
    if (issuer.protocol === 'http:') execute.push(oidc.allowInsecureRequests);
    const configuration = await oidc
      .discovery(issuer, oidcClientId, undefined, loginWith(oidcClientSecret), {
        execute,
        timeout: TIMEOUT_SECONDS,
      })
      .catch((error: unknown) => {
        throw explainFailure(error);
      });
    this.discovered = { configuration, at: Date.now() };
    return configuration;
  }
}

/** A provider may keep the address out of the ID token, and tell it only when it is asked. */
async function claimsIn(
  configuration: oidc.Configuration,
  { redirectUri, state, nonce, verifier }: Challenge,
  query: string,
): Promise<oidc.IDToken | oidc.UserInfoResponse> {
  const back = Object.assign(new URL(redirectUri), { search: query });
  const tokens = await oidc.authorizationCodeGrant(configuration, back, {
    expectedState: state,
    expectedNonce: nonce,
    pkceCodeVerifier: verifier,
  });
  const claims = tokens.claims() as oidc.IDToken;
  const isWhole = 'email' in claims && ('email_verified' in claims || 'xms_edov' in claims);
  if (isWhole || !configuration.serverMetadata().userinfo_endpoint) return claims;
  return oidc.fetchUserInfo(configuration, tokens.access_token, claims.sub);
}

/** Providers disagree on how a secret is encoded in a header, so it goes in the body where it may. */
function loginWith(secret: string | undefined): oidc.ClientAuth {
  if (!secret) return oidc.None();
  return (server, ...request) => {
    const takesBody = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    (takesBody ? oidc.ClientSecretPost : oidc.ClientSecretBasic)(secret)(server, ...request);
  };
}

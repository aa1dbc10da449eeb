import { Body, Controller, Get, HttpCode, Inject, Post, Res } from '@nestjs/common';
import { ApiOkResponse } from '@nestjs/swagger';
import { idOf } from '@mailtrail/events';
import {
  CHALLENGE_LIFETIME,
  IdentityProvider,
  OidcSignIn,
  PasswordSignIn,
  People,
} from '@mailtrail/people';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Workspaces } from '@mailtrail/workspaces';
import type { FastifyReply } from 'fastify';
import { OpenOperation } from '../access/operation';
import { BrowserSessions } from './browser-sessions';
import { CHALLENGE_COOKIE, cookieOf, refuseOtherSites, setCookie } from './cookies';
import { GuessLimits } from './guess-limits';
import {
  Credentials,
  InvitationAcceptance,
  InvitationLookUp,
  InvitationView,
  OidcAnswer,
  OidcPage,
  OidcRequest,
  SessionView,
  SignInMethods,
} from './sessions.dto';

@Controller('v1/sign-in')
export class SignInController {
  constructor(
    private readonly sessions: BrowserSessions,
    private readonly passwords: PasswordSignIn,
    private readonly guesses: GuessLimits,
    private readonly oidc: OidcSignIn,
    private readonly provider: IdentityProvider,
    private readonly people: People,
    private readonly workspaces: Workspaces,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  @Get()
  @OpenOperation('The ways in which people can sign in')
  @ApiOkResponse({ type: SignInMethods })
  async methods(): Promise<SignInMethods> {
    return {
      has_people: await this.people.exist(),
      password: this.settings.passwordSignIn,
      oidc: this.provider.name ?? null,
    };
  }

  @Post('password')
  @HttpCode(200)
  @OpenOperation('Sign in with a password, which sets the session cookie')
  @ApiOkResponse({ type: SessionView })
  byPassword(
    @Body() { email, password }: Credentials,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    return this.sessions.open(reply, (browser) =>
      this.guesses.try(email, reply, () => this.passwords.signIn(email, password, browser)),
    );
  }

  @Post('invitation/look-up')
  @HttpCode(200)
  @OpenOperation('See whom an invitation is for')
  @ApiOkResponse({ type: InvitationView })
  async lookUp(@Body() { token }: InvitationLookUp): Promise<InvitationView> {
    const person = await this.passwords.lookUp(token);
    const workspace = await this.workspaces.get(idOf('ws', person.workspace_id));
    const { email, name, role, subaccount_id } = person;
    return {
      email,
      name,
      role,
      subaccount_id,
      workspace: { id: workspace.id, name: workspace.name },
      has_joined: person.last_signed_in_at !== null,
    };
  }

  @Post('invitation')
  @HttpCode(200)
  @OpenOperation('Set a password from an invitation, and sign in')
  @ApiOkResponse({ type: SessionView })
  byInvitation(
    @Body() body: InvitationAcceptance,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    return this.sessions.open(reply, async (browser) => {
      await this.guesses.countNewPassword(await this.passwords.lookUp(body.token), reply);
      return this.passwords.accept(body, browser);
    });
  }

  @Post('oidc/begin')
  @HttpCode(200)
  @OpenOperation("Begin a sign-in through OpenID Connect, and get the provider's page")
  @ApiOkResponse({ type: OidcPage })
  async begin(
    @Body() { redirect_uri }: OidcRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<OidcPage> {
    refuseOtherSites(reply.request);
    const { url, sealed } = await this.oidc.begin(redirect_uri);
    setCookie(reply, CHALLENGE_COOKIE, sealed, CHALLENGE_LIFETIME);
    return { url };
  }

  @Post('oidc')
  @HttpCode(200)
  @OpenOperation("Sign in with the provider's answer")
  @ApiOkResponse({ type: SessionView })
  byOidc(
    @Body() { query }: OidcAnswer,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SessionView> {
    const sealed = cookieOf(reply.request, CHALLENGE_COOKIE);
    return this.sessions.open(reply, async (browser) => {
      const token = await this.oidc.complete(sealed, query, browser);
      setCookie(reply, CHALLENGE_COOKIE, '', 0);
      return token;
    });
  }
}

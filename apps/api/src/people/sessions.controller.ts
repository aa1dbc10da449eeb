import { Body, Controller, Delete, Get, HttpCode, Post, Req, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse } from '@nestjs/swagger';
import { PasswordSignIn, Sessions, SignInError } from '@mailtrail/people';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OpenOperation } from '../access/operation';
import { invalid } from '../http/api-error';
import { IdParam } from '../http/validation';
import { BrowserSessions } from './browser-sessions';
import { SESSION_COOKIE, setCookie } from './cookies';
import { GuessLimits } from './guess-limits';
import { PasswordChange, SessionList, SessionView } from './sessions.dto';

/** These take the session cookie, and concern the person in all workspaces. */
@Controller('v1')
export class SessionsController {
  constructor(
    private readonly browsers: BrowserSessions,
    private readonly sessions: Sessions,
    private readonly passwords: PasswordSignIn,
    private readonly guesses: GuessLimits,
  ) {}

  @Get('session')
  @OpenOperation('The person who is signed in, and their workspaces')
  @ApiOkResponse({ type: SessionView })
  async get(@Req() request: FastifyRequest): Promise<SessionView> {
    return this.browsers.view(await this.browsers.of(request));
  }

  @Delete('session')
  @HttpCode(204)
  @OpenOperation('Sign out')
  @ApiNoContentResponse()
  async signOut(@Res({ passthrough: true }) reply: FastifyReply): Promise<void> {
    await this.sessions.end(await this.browsers.of(reply.request));
    setCookie(reply, SESSION_COOKIE, '', 0);
  }

  @Post('session/password')
  @HttpCode(204)
  @OpenOperation('Change your password, which ends the other sessions that it began')
  @ApiNoContentResponse()
  async changePassword(
    @Body() { current_password, password }: PasswordChange,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const session = await this.browsers.of(reply.request);
    for (const person of session.people) await this.guesses.countNewPassword(person, reply);
    const change = (): Promise<void> => this.passwords.change(session, current_password, password);
    await this.guesses.try(session.people[0].email, reply, change).catch((error: unknown) => {
      // A 401 would say that the session has ended.
      if (!(error instanceof SignInError)) throw error;
      throw invalid({ param: 'current_password', message: error.message });
    });
  }

  @Get('sessions')
  @OpenOperation('List your sessions, newest first')
  @ApiOkResponse({ type: SessionList })
  async list(@Req() request: FastifyRequest): Promise<SessionList> {
    return { data: await this.sessions.listBeside(await this.browsers.of(request)) };
  }

  @Delete('sessions/:id')
  @HttpCode(204)
  @OpenOperation('End one of your sessions')
  @ApiNoContentResponse()
  async end(@Req() request: FastifyRequest, @IdParam('ses', 'session') id: string): Promise<void> {
    await this.sessions.end(await this.browsers.of(request), id);
  }
}

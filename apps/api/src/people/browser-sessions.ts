import { Inject, Injectable } from '@nestjs/common';
import { idOf } from '@mailtrail/events';
import { Sessions, type Browser, type Session } from '@mailtrail/people';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { Workspaces } from '@mailtrail/workspaces';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../http/api-error';
import { cookieOf, refuseOtherSites, SESSION_COOKIE, setCookie } from './cookies';
import type { SessionView } from './sessions.dto';

/** Sessions, as the cookies of requests and answers. */
@Injectable()
export class BrowserSessions {
  constructor(
    private readonly sessions: Sessions,
    private readonly workspaces: Workspaces,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async of(request: FastifyRequest): Promise<Session> {
    refuseOtherSites(request);
    return this.find(cookieOf(request, SESSION_COOKIE));
  }

  /** `signIn` gives the secret of a new session, which the browser then gets. */
  async open(
    reply: FastifyReply,
    signIn: (browser: Browser) => Promise<string>,
  ): Promise<SessionView> {
    const { request } = reply;
    refuseOtherSites(request);
    const userAgent = request.headers['user-agent'] ?? '';
    const token = await signIn({ userAgent, ipAddress: request.ip });
    setCookie(reply, SESSION_COOKIE, token, this.settings.sessionLifetime);
    return this.view(await this.find(token));
  }

  async view({ passwordHash, people }: Session): Promise<SessionView> {
    const workspaces = await Promise.all(
      people.map(async ({ workspace_id, role, subaccount_id }) => {
        const { id, name } = await this.workspaces.get(idOf('ws', workspace_id));
        return { id, name, role, subaccount_id };
      }),
    );
    const [{ email, name }] = people;
    return { email, name, method: passwordHash ? 'password' : 'oidc', workspaces };
  }

  private async find(token: string | undefined): Promise<Session> {
    const session = token ? await this.sessions.find(token) : undefined;
    if (session) return session;
    throw new ApiError(401, 'no_session', 'Your session has ended. Sign in again.');
  }
}

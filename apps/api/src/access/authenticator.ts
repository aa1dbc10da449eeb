import { Inject, Injectable } from '@nestjs/common';
import { actorOf, grantOf } from '@mailtrail/people';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { ApiKeys, grantOfKey, labelOf, regionOf, Workspaces } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/api-error';
import { dialectOf } from '../http/dialect';
import { BrowserSessions } from '../people/browser-sessions';
import { admit, callerOf, type Caller } from './caller';

/** A session counts only with this header, which no other site's page can send. */
const WORKSPACE_HEADER = 'mailtrail-workspace';

/** Finds out who calls: a key, or a person with a session. */
@Injectable()
export class Authenticator {
  constructor(
    private readonly keys: ApiKeys,
    private readonly sessions: BrowserSessions,
    private readonly workspaces: Workspaces,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Also called before a large body is read, which Fastify does before any guard runs. */
  async authenticate(request: FastifyRequest): Promise<Caller> {
    const { headers } = request;
    const isPerson = WORKSPACE_HEADER in headers && headers.authorization === undefined;
    const caller =
      callerOf(request) ?? (await (isPerson ? this.bySession(request) : this.byKey(request)));
    admit(request, caller);
    return caller;
  }

  private async byKey(request: FastifyRequest): Promise<Caller> {
    const { keyPattern, keyExample } = dialectOf(request);
    const secret = keyPattern.exec(request.headers.authorization ?? '')?.[1];
    if (!secret)
      throw new ApiError(401, 'missing_key', `Send an API key as "Authorization: ${keyExample}".`);
    const region = regionOf(secret);
    if (region && region !== this.settings.region) {
      throw new ApiError(
        421,
        'wrong_region',
        `This key is for the region "${region}". Send it to that server.`,
      );
    }
    const key = await this.keys.authenticate(secret);
    if (!key) throw new ApiError(401, 'invalid_key', 'The API key is unknown or revoked.');
    const { id, workspace_id: workspaceId } = key;
    return { type: 'key', id, name: labelOf(key), workspaceId, ...grantOfKey(key), key };
  }

  private async bySession(request: FastifyRequest): Promise<Caller> {
    const { people } = await this.sessions.of(request);
    const named = request.headers[WORKSPACE_HEADER];
    const person = people.find((each) => actorOf(each).workspaceId === named);
    if (!person)
      throw new ApiError(401, 'not_in_workspace', 'Your session does not open this workspace.');
    const actor = actorOf(person);
    const { is_default } = await this.workspaces.get(actor.workspaceId);
    return { ...actor, ...grantOf(person, is_default), role: person.role };
  }
}

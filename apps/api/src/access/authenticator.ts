import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import { ApiKeys, regionOf } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/api-error';
import { dialectOf } from '../http/dialect';
import { admit, callerOf, keyAsCaller, type Caller } from './caller';

/** Finds out who calls. */
@Injectable()
export class Authenticator {
  constructor(
    private readonly keys: ApiKeys,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Also called before a large body is read, which Fastify does before any guard runs. */
  async authenticate(request: FastifyRequest): Promise<Caller> {
    const caller = callerOf(request) ?? (await this.byKey(request));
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
    return keyAsCaller(key);
  }
}

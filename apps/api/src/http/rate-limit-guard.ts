import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { RateCounters, SETTINGS, type RateCounter } from '@mailtrail/platform';
import type { Settings } from '@mailtrail/settings';
import type { FastifyReply } from 'fastify';
import { callerOf } from '../access/caller';
import { permissionOf } from '../access/operation';
import { ApiError } from './api-error';

const WINDOW_SECONDS = 60;

/**
 * Limits each workspace's requests. Routes are grouped by the scope that they take. A subaccount has
 * counts of its own, so that one customer can neither use up nor watch another's.
 */
@Injectable()
export class RateLimitGuard implements CanActivate {
  private readonly counter: RateCounter;

  constructor(
    counters: RateCounters,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.counter = counters.create('api-rate', WINDOW_SECONDS);
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const caller = callerOf(reply.request);
    if (!caller) return true;

    const permission = permissionOf(context) ?? 'read';
    const group = permission === 'suppress' || permission === 'administer' ? 'manage' : permission;
    const limit = this.settings.rateLimits[group];
    const { count, millisecondsLeft } = await this.counter(
      [caller.workspaceId, group, caller.subaccountId ?? []].flat().join(':'),
    );
    const seconds = Math.ceil(millisecondsLeft / 1000);
    reply.header('RateLimit-Policy', `"${group}";q=${limit};w=${WINDOW_SECONDS}`);
    reply.header('RateLimit', `"${group}";r=${Math.max(0, limit - count)};t=${seconds}`);
    if (count <= limit) return true;

    reply.header('Retry-After', seconds);
    throw new ApiError(
      429,
      'rate_limited',
      `The limit is ${limit} "${group}" requests a minute. Try again in ${seconds} s.`,
    );
  }
}

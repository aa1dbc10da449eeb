import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { scopesThatGive, type Permission } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../http/api-error';
import { Authenticator } from './authenticator';
import { isLimitable, type Caller } from './caller';
import { isOpen, permissionOf } from './operation';

@Injectable()
export class AccessGuard implements CanActivate {
  constructor(private readonly authenticator: Authenticator) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (isOpen(context)) return true;
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const caller = await this.authenticator.authenticate(request);
    const permission = permissionOf(context);
    if (permission) demand(caller, permission);
    if (caller.subaccountId === undefined || isLimitable(context.getHandler())) return true;
    throw new ApiError(
      403,
      'limited_to_subaccount',
      `This route concerns the whole workspace, and you are limited to the subaccount "${caller.subaccountId}".`,
    );
  }
}

export function demand(caller: Caller, permission: Permission): void {
  if (caller.permissions.includes(permission)) return;
  if (caller.role) {
    const who = permission === 'operator' ? 'an admin of the first workspace' : 'a wider role';
    const message = `This takes ${who}, and your role is ${caller.role}.`;
    throw new ApiError(403, 'missing_role', message);
  }
  const scopes = scopesThatGive(permission).map((scope) => `"${scope}"`);
  const message = `This route takes a key with the ${scopes.join(' or the ')} scope.`;
  throw new ApiError(403, 'missing_scope', message);
}

import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Actor } from '@mailtrail/audit';
import type { Reach } from '@mailtrail/events';
import { labelOf, permissionsOfKey, type ApiKey, type Grant } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { markRoute } from '../http/mark-route';

/** Whom a request was let in as. */
export interface Caller extends Actor, Grant {
  id: string;
  key?: ApiKey;
}

const callers = new WeakMap<FastifyRequest, Caller>();

export function admit(request: FastifyRequest, caller: Caller): void {
  callers.set(request, caller);
}

/** An open route has none. */
export function callerOf(request: FastifyRequest): Caller | undefined {
  return callers.get(request);
}

export function keyAsCaller(key: ApiKey): Caller {
  return {
    type: 'key',
    id: key.id,
    name: labelOf(key),
    workspaceId: key.workspace_id,
    subaccountId: key.subaccount_id ?? undefined,
    permissions: permissionsOfKey(key.scopes),
    key,
  };
}

function callerIn(context: ExecutionContext): Caller {
  return callerOf(context.switchToHttp().getRequest<FastifyRequest>()) as Caller;
}

/** The caller's workspace. A route that knows no more than this cannot keep to a subaccount. */
export const WorkspaceId = createParamDecorator(
  (_, context: ExecutionContext) => callerIn(context).workspaceId,
);

const LIMITABLE = Symbol('limitable');

/** The mail that the caller may see. By taking it, a route promises to keep to it. */
export const CallerReach = createParamDecorator(
  (_, context: ExecutionContext): Reach => {
    const { workspaceId, subaccountId } = callerIn(context);
    return { workspaceId, subaccountId };
  },
  [markRoute(LIMITABLE)],
);

/** The caller itself. It is a `Reach`, and the route makes the same promise. */
export const WhoCalls = createParamDecorator(
  (_, context: ExecutionContext) => callerIn(context),
  [markRoute(LIMITABLE)],
);

/** Whether a route may be used by a caller who is limited to a subaccount. */
export function isLimitable(handler: object): boolean {
  return Reflect.hasMetadata(LIMITABLE, handler);
}

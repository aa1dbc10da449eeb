import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Reach } from '@mailtrail/events';
import type { Role } from '@mailtrail/people';
import type { Administrator, ApiKey } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { markRoute } from '../http/mark-route';

/** Whom a request was let in as. */
export interface Caller extends Administrator {
  id: string;
  /** A caller has one of these two. */
  key?: ApiKey;
  role?: Role;
}

const callers = new WeakMap<FastifyRequest, Caller>();

export function admit(request: FastifyRequest, caller: Caller): void {
  callers.set(request, caller);
}

/** An open route has none. */
export function callerOf(request: FastifyRequest): Caller | undefined {
  return callers.get(request);
}

/** The subaccount of a key or person that a caller makes: the one that is named, or else the caller's. */
export function limitOf(named: { subaccount_id?: string | null }, caller: Caller): string | null {
  return named.subaccount_id === undefined ? (caller.subaccountId ?? null) : named.subaccount_id;
}

function callerIn(context: ExecutionContext): Caller {
  return callerOf(context.switchToHttp().getRequest<FastifyRequest>()) as Caller;
}

/** The caller's workspace. A route that knows no more than this cannot keep to a subaccount. */
export const WorkspaceId = createParamDecorator(
  (_, context: ExecutionContext) => callerIn(context).workspaceId,
);

/** The caller itself, on such a route. */
export const WholeCaller = createParamDecorator((_, context: ExecutionContext) =>
  callerIn(context),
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

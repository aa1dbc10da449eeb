// How a route writes to the audit trail.
import {
  createParamDecorator,
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  type PipeTransform,
} from '@nestjs/common';
import { AuditTrail, type Deed } from '@mailtrail/audit';
import { Database } from '@mailtrail/database';
import type { FastifyRequest } from 'fastify';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { callerOf, type Caller } from '../access/caller';
import { markRoute } from '../http/mark-route';
import { effectOf } from '../workspaces/idempotency/effect';

/** Records that the request's caller has done something. */
export type Auditor = (deed: Deed) => Promise<void>;

const AUDITED = Symbol('audited');

@Injectable()
class ToAuditor implements PipeTransform<FastifyRequest, Auditor> {
  constructor(private readonly database: Database) {}

  transform(request: FastifyRequest): Auditor {
    return (deed) => new AuditTrail(this.database).record(callerOf(request) as Caller, deed);
  }
}

const Request = createParamDecorator(
  (_, context: ExecutionContext) => context.switchToHttp().getRequest<FastifyRequest>(),
  [markRoute(AUDITED)],
);

/** Gives a route its `Auditor`. If the route writes, its change and its entries commit together. */
export function Audit(): ParameterDecorator {
  return Request(ToAuditor);
}

/** A file's import, an export and a call to another server are no one transaction, so their entry comes first. */
@Injectable()
export class AuditedWrites implements NestInterceptor {
  constructor(private readonly database: Database) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (!Reflect.hasMetadata(AUDITED, context.getHandler())) return next.handle();
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (['GET', 'HEAD'].includes(request.method) || effectOf(request) !== 'stored')
      return next.handle();
    return from(this.database.atomically(() => lastValueFrom(next.handle())));
  }
}

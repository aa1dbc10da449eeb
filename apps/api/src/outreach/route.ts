// What the routes under /v1/identities have in common.
import {
  applyDecorators,
  Catch,
  Controller,
  createParamDecorator,
  Injectable,
  UseFilters,
  type ArgumentsHost,
  type ExceptionFilter,
  type ExecutionContext,
  type PipeTransform,
} from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { Identities, IdentityConflict, NoSuch, type IdentityRow } from '@mailtrail/outreach';
import type { Scope } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { ApiError, identityErrorSchema, notFound } from '../http/api-error';
import { sendError } from '../http/error-filter';
import { keyOf, Operation } from '../http/key-guard';

type HandleRequest = FastifyRequest<{ Params: { handle: string } }>;

class IdentityError extends createZodDto(identityErrorSchema) {}

@Catch(NoSuch, IdentityConflict)
class IdentityRefusals implements ExceptionFilter {
  catch(refusal: NoSuch | IdentityConflict, host: ArgumentsHost): void {
    const error =
      refusal instanceof NoSuch
        ? notFound(refusal.what)
        : new ApiError(409, 'conflict', refusal.message);
    sendError(host.switchToHttp().getResponse(), error);
  }
}

@Injectable()
class FindIdentity implements PipeTransform<HandleRequest, Promise<IdentityRow>> {
  constructor(private readonly identities: Identities) {}

  transform(request: HandleRequest): Promise<IdentityRow> {
    const handle = storableText(request.params.handle, MAX_ADDRESS_LENGTH);
    return this.identities.find(keyOf(request)?.workspace_id ?? '', handle);
  }
}

const Request = createParamDecorator((_, context: ExecutionContext) =>
  context.switchToHttp().getRequest<HandleRequest>(),
);

/** The identity that `:handle` names in the caller's workspace. */
export function Named(): ParameterDecorator {
  return Request(FindIdentity);
}

export function IdentityRoutes(path = ''): ClassDecorator {
  return applyDecorators(Controller(`v1/identities${path}`), UseFilters(IdentityRefusals));
}

export function OnIdentities(scope: Scope, summary: string): MethodDecorator {
  return Operation(scope, summary, IdentityError);
}

export function OnIdentity(scope: Scope, summary: string): MethodDecorator {
  return applyDecorators(OnIdentities(scope, summary), ApiParam({ name: 'handle', type: String }));
}

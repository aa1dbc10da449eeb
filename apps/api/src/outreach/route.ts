// What the routes under /v1/identities have in common.
import {
  applyDecorators,
  createParamDecorator,
  Injectable,
  type ExecutionContext,
  type PipeTransform,
} from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import { MAX_ADDRESS_LENGTH, storableText } from '@mailtrail/events';
import { Identities, type IdentityRow } from '@mailtrail/outreach';
import type { Scope } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { identityErrorSchema } from '../http/api-error';
import { keyOf, Operation } from '../http/key-guard';

type HandleRequest = FastifyRequest<{ Params: { handle: string } }>;

class IdentityError extends createZodDto(identityErrorSchema) {}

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

export function OnIdentities(scope: Scope, summary: string): MethodDecorator {
  return Operation(scope, summary, IdentityError);
}

export function OnIdentity(scope: Scope, summary: string): MethodDecorator {
  return applyDecorators(OnIdentities(scope, summary), ApiParam({ name: 'handle', type: String }));
}

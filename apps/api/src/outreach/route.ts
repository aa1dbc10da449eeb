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
import type { Permission } from '@mailtrail/workspaces';
import type { FastifyRequest } from 'fastify';
import { createZodDto } from 'nestjs-zod';
import { callerOf } from '../access/caller';
import { Operation } from '../access/operation';
import { identityErrorSchema } from '../http/api-error';

type HandleRequest = FastifyRequest<{ Params: { handle: string } }>;

class IdentityError extends createZodDto(identityErrorSchema) {}

@Injectable()
class FindIdentity implements PipeTransform<HandleRequest, Promise<IdentityRow>> {
  constructor(private readonly identities: Identities) {}

  transform(request: HandleRequest): Promise<IdentityRow> {
    const handle = storableText(request.params.handle, MAX_ADDRESS_LENGTH);
    return this.identities.find(callerOf(request)?.workspaceId ?? '', handle);
  }
}

const Request = createParamDecorator((_, context: ExecutionContext) =>
  context.switchToHttp().getRequest<HandleRequest>(),
);

/** The identity that `:handle` names in the caller's workspace. */
export function Named(): ParameterDecorator {
  return Request(FindIdentity);
}

export function OnIdentities(permission: Permission, summary: string): MethodDecorator {
  return Operation(permission, summary, IdentityError);
}

export function OnIdentity(permission: Permission, summary: string): MethodDecorator {
  return applyDecorators(
    OnIdentities(permission, summary),
    ApiParam({ name: 'handle', type: String }),
  );
}

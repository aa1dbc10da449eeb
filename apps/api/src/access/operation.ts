import { applyDecorators, SetMetadata, type ExecutionContext, type Type } from '@nestjs/common';
import { ApiBearerAuth, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { scopesThatGive, type Permission } from '@mailtrail/workspaces';
import { createZodDto } from 'nestjs-zod';
import { errorSchema } from '../http/api-error';
import { isLimitable } from './caller';

class ErrorResponse extends createZodDto(errorSchema) {}

/** Says what a route does and which permission it takes: any, if `null`. Else see `OpenOperation`. */
export function Operation(
  permission: Permission | null,
  summary: string,
  errors: Type = ErrorResponse,
): MethodDecorator {
  return (target, name, method) =>
    applyDecorators(
      SetMetadata(Operation, { permission }),
      ApiOperation({ summary, description: whoMay(permission, method.value as object) }),
      ApiBearerAuth(),
      ApiResponse({ status: 'default', description: 'An error.', type: errors }),
    )(target, name, method);
}

/** For a route that takes no key, because it checks its callers in a way of its own. */
export function OpenOperation(summary: string): MethodDecorator {
  return applyDecorators(SetMetadata(OpenOperation, true), ApiOperation({ summary }));
}

export function isOpen(context: ExecutionContext): boolean {
  return Reflect.hasMetadata(OpenOperation, context.getHandler());
}

/** Throws for a route with no `@Operation`, which therefore cannot be open by oversight. */
export function permissionOf(context: ExecutionContext): Permission | null {
  const operation: unknown = Reflect.getMetadata(Operation, context.getHandler());
  return (operation as { permission: Permission | null }).permission;
}

function whoMay(permission: Permission | null, handler: object): string {
  const scopes = permission && scopesThatGive(permission).map((scope) => `\`${scope}\``);
  return [
    scopes ? `Takes the ${scopes.join(' or the ')} scope.` : 'Takes any key.',
    isLimitable(handler)
      ? 'A key that is limited to a subaccount gets only what is its own.'
      : 'It refuses a key that is limited to a subaccount.',
  ].join(' ');
}

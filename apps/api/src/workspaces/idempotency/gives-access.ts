import { SetMetadata, type ExecutionContext } from '@nestjs/common';

/** For a route whose answer has a key or an invitation. Only the caller that asked gets it again. */
export function GivesAccess(): MethodDecorator {
  return SetMetadata(GivesAccess, true);
}

export function givesAccess(context: ExecutionContext): boolean {
  return Reflect.hasMetadata(GivesAccess, context.getHandler());
}

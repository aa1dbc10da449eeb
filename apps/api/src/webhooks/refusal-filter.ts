import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import { EndpointConflict, Missing } from '@mailtrail/webhooks';
import { ApiError, notFound } from '../http/api-error';
import { sendError } from '../http/error-filter';

@Catch(Missing, EndpointConflict)
export class RefusalFilter implements ExceptionFilter {
  catch(refusal: Missing | EndpointConflict, host: ArgumentsHost): void {
    sendError(
      host.switchToHttp().getResponse(),
      refusal instanceof Missing
        ? notFound(refusal.what)
        : new ApiError(409, refusal.code, refusal.message),
    );
  }
}
